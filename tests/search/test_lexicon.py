import random

from lipikosh.search.lexicon import Sparing
from lipikosh.search.plan import plan
from lipikosh.search.query import parse
from tests.search.lexicon import Words


class Watched(Words):
    def __init__(self, words):
        super().__init__(words)
        self.questions = []

    def beginnings(self, candidates):
        self.questions += [candidates] * bool(candidates)
        return super().beginnings(candidates)


def test_a_spared_lexicon_gives_the_same_answers_to_fewer_questions():
    chance = random.Random(1)

    def strings(count):
        return {"".join(chance.choices("abcdef", k=chance.randint(1, 5))) for _ in range(count)}

    lexicon = Watched(strings(60))
    sparing, sets = Sparing(lexicon), [strings(count) for count in (50, 3000, 3000, 50)]
    plain = Words(lexicon.keys)
    assert [sparing.beginnings(each) for each in sets] == [plain.beginnings(each) for each in sets]
    asked = [each for question in lexicon.questions for each in question]
    assert len(asked) == len(set(asked)) < len(set().union(*sets))


def test_the_words_of_a_query_share_their_round_trips():
    def round_trips(query):
        lexicon = Watched(["ગાંધી", "গান্ধী", "ગુજરાત", "কলকাতা"])
        plan(parse(query), lexicon, near=False)
        return len(lexicon.questions)

    words = ["gandhi", "gujarat", "kolkata"]
    assert round_trips(" ".join(words)) < 0.6 * sum(map(round_trips, words))
