"""The Surface area page's own settings."""

from cwdcore.parameters import Choice, Declared, Number
from cwdcore.stems.logs import Logs


class Options(Declared):
    """Which view is showing, and the log in it."""

    view = Choice(
        "Topic",
        "log",
        "The bark of one log, or the zone that samples it.",
        choices={"log": "True surface", "zone": "Zone and K"},
    )
    zone_k = Number(
        "Zone factor",
        4.0,
        "The log is tallied from within K times its circumference.",
        symbol="K",
        limits=(0.1, 100),
        span=(0.5, 16),
        step=0.1,
        when=lambda o: o.view == "zone",
    )
    log_length = Number(
        "Length",
        4.0,
        "The shorter the log, the steeper its bark.",
        symbol="L",
        unit="m",
        limits=(0.1, 100),
        span=(0.5, 12),
        step=0.1,
        us_values={"8 ft": 8, "12 ft": 12, "16 ft": 16},
    )
    log_butt = Number(
        "Thick end",
        50.0,
        "The diameter at the butt.",
        unit="cm",
        limits=(1, 300),
        span=(10, 100),
        us_values={"12 in": 12, "20 in": 20, "30 in": 30},
    )
    log_top = Number(
        "Thin end ÷ thick end",
        0.3,
        "0 tapers to a point, and 1 is a cylinder.",
        limits=(0, 1),
        span=(0, 1),
        step=0.01,
    )
    log_taper = Number(
        "Taper",
        3.0,
        "The log's form: below 2 a neiloid, 2 a cone, above 2 a paraboloid.",
        symbol="r",
        limits=(1, 10),
        span=(1, 10),
        step=0.1,
    )

    def log(self) -> Logs:
        """The log, lying along x from its butt at the origin."""
        butt = self.log_butt / 100
        return Logs(
            x=self.log_length / 2,
            y=0,
            angle=0,
            length=self.log_length,
            butt_diameter=butt,
            top_diameter=butt * self.log_top,
            taper=self.log_taper,
        )
