"""Record the README's pictures from the real app: python -m docs.record"""

import io
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw
from playwright.sync_api import sync_playwright

from tests.browser.driver import App, launch_browser, serve

IMAGES = Path(__file__).parent / "images"
WIDTH = 1024
_POINTER = [(0, 0), (0, 22), (6, 17), (10, 26), (14, 24), (10, 15), (17, 15)]


class Film:
    """Screenshots with the pointer drawn in, and how long each is shown."""

    def __init__(self, app: App) -> None:
        self.app = app
        self.frames: list[Image.Image] = []
        self.times: list[int] = []

    def shoot(self, x: float, y: float, milliseconds: int = 110) -> None:
        image = Image.open(io.BytesIO(self.app.settle().page.screenshot())).convert("RGB")
        ImageDraw.Draw(image).polygon([(x + u, y + v) for u, v in _POINTER], "black", "white")
        size = WIDTH, round(WIDTH * image.height / image.width)
        self.frames.append(image.resize(size, Image.Resampling.LANCZOS))
        self.times.append(milliseconds)

    def slide(self, key: str, *shares: float) -> None:
        """Drag a slider through shares of its track."""
        slider = self.app.control(key).get_by_role("slider")
        box = slider.bounding_box()
        stops = [slider.evaluate("(s) => (s.value - s.min) / (s.max - s.min)"), *shares]
        y = box["y"] + box["height"] / 2
        self.pull(*((box["x"] + 8 + share * (box["width"] - 16), y) for share in stops))

    def pull(self, *stops: tuple[float, float]) -> None:
        """Drag whatever is at the first of some places in the window through the others."""
        mouse, times = self.app.page.mouse, np.linspace(0, len(stops) - 1, 6 * len(stops) - 5)
        path = (np.interp(times, range(len(stops)), axis) for axis in zip(*stops, strict=True))
        for step, (x, y) in enumerate(zip(*path, strict=True)):
            mouse.move(x, y)
            if not step:
                mouse.down()
            self.shoot(x, y, 110 if step else 500)
        mouse.up()
        self.shoot(x, y, 2000)

    def save(self, path: Path) -> None:
        # One palette for all, so that what does not move is stored once.
        sample = Image.fromarray(np.concatenate([np.asarray(frame) for frame in self.frames[::6]]))
        palette = sample.quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=2)
        first, *rest = (f.quantize(palette=palette, dither=Image.Dither.NONE) for f in self.frames)
        first.save(path, save_all=True, append_images=rest, duration=self.times, loop=0)


def record(app: App) -> None:
    film = Film(app.open())
    film.slide("k", 0.05, 0.45)
    film.slide("limit", 0.08, 0.45)
    film.slide("taper", 0.02, 0.6)
    film.slide("slope", 0.35, 0.7)
    film.shoot(*app.open().tap("surface", 82.5, 76.5).pixel("surface", 82.5, 76.5), 3000)
    film.save(IMAGES / "sliders.gif")
    app.open().set("limit", 4).page.mouse.move(0, 0)
    app.page.screenshot(path=IMAGES / "explore.png")


if __name__ == "__main__":
    IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        window = launch_browser(playwright).new_page(viewport={"width": 1366, "height": 768})
        with serve(Path(folder) / "log") as server:
            record(App(window, server.url))
