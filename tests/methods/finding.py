"""Running a method on a picture."""

from lipikosh.pipelines import find_pipeline


def finder(name):
    def find(image, **options):
        pipeline = find_pipeline(name)
        return pipeline.run(image, pipeline.parse(options))

    return find


def lines(findings):
    return [line for region in findings.regions for line in region.lines]


def words(findings):
    return [word for line in lines(findings) for word in line.words]


def text(findings):
    return " ".join(word.text for word in words(findings))
