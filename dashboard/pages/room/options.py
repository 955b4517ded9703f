"""The Room page's own settings. All but the code describe the teacher's next round."""

from cwdcore.inference.coverage import LEVEL
from cwdcore.parameters import Choice, Choices, Declared, Integer, Parameter, Switch
from cwdcore.tallies.cruise import CHOOSING
from dashboard.rooms.registry import CODE_LENGTH


class Code(Parameter[str]):
    """A few capital letters."""

    def parse(self, value: object, units: str = "metric") -> str:
        return "".join(filter(str.isalpha, str(value)[:40])).upper()[:CODE_LENGTH]


class Options(Declared):
    """The room's code, and the next round's settings. They hold nothing secret."""

    room = Code("Room", "", "The code of the room to join.")
    each = Integer(
        "Points for each", 20, "How many points a student visits.", limits=(2, 100), span=(2, 50)
    )
    ways = Choices(
        "Points are chosen",
        "random",
        "Tick several to split the class between them.",
        choices=CHOOSING.choices,
    )
    ground = Choice(
        "Stand",
        "shown",
        "Nobody has seen the truth of a secret stand. It has the settings below, with a new seed.",
        choices={"shown": "As set here", "secret": "A new, secret one", "same": "The last round's"},
    )
    judge = Switch("Students judge the stems", False, "They call the close ones in or out.")
    level = LEVEL
