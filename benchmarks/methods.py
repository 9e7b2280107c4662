"""The five methods, as published and by default, on rendered images with known truth."""

from collections import Counter

from benchmarks import gamma, numerals, roi, scenes, wavelet, zones
from lipikosh.pipelines import find_pipeline

METHODS = {"wavelet": wavelet, "numerals": numerals, "gamma": gamma, "zones": zones, "roi": roi}


def main():
    parser = scenes.parser(__doc__)
    parser.add_argument("methods", nargs="*", default=list(METHODS), metavar="METHOD")
    parser.add_argument("--seed", type=int, default=2026, help="no option was tuned on this one")
    arguments = parser.parse_intermixed_args()
    materials = scenes.Materials.of(arguments)
    for name in arguments.methods:
        method, pipeline = METHODS[name], find_pipeline(name)
        counts = {"paper": Counter(), "default": Counter()}
        for sample in method.samples(materials, arguments.seed):
            for preset, count in counts.items():
                findings = pipeline.run(sample.image, pipeline.parse({"preset": preset}))
                count.update(method.tally(sample, findings))
        for preset, count in counts.items():
            figures = (f"{title}: {share:.1%}" for title, share in method.figures(count).items())
            print(f"{name:9}{preset:8}", "; ".join(figures), flush=True)


if __name__ == "__main__":
    main()
