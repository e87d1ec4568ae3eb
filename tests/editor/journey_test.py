"""The three users' journeys through the real window.

They use the shared data where it is there, and else generated stand-ins. SCREE_SCREEN=3840x2160 runs them at 4K with
controls to match, and SCREE_SHOTS=FOLDER keeps a screenshot of each step.
"""
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np
from osgeo import gdal

from window_driver import SCREE, Display, Window, new_small_scene

SHARED_DATA = Path(__file__).resolve().parents[3] / "shared/data"
SCREEN = os.environ.get("SCREE_SCREEN", "1280x720")


class Journeys(unittest.TestCase):
    def setUp(self):
        self.display = Display(SCREEN)
        self.addCleanup(self.display.close)
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        new_small_scene(self.folder / "small.toml")

    def scree(self, *words):
        subprocess.run([Path(SCREE).resolve(), *map(str, words)], cwd=self.folder, check=True, capture_output=True,
                       env=dict(os.environ, XDG_STATE_HOME=str(self.folder / "state")))

    def data(self, name, map_in_its_place, *options):
        if SHARED_DATA.is_dir():
            return str(SHARED_DATA / name)
        self.scree("bake", "small.toml", "--map", map_in_its_place, *options, "-o", Path(name).name)
        return Path(name).name

    def open(self, *arguments):
        window = Window(self.display, self.folder, "--ui-scale", str(max(int(SCREEN.split("x")[1]) // 1080, 1)), *arguments)
        self.addCleanup(window.close)
        window.wait_until_ready()
        return window

    def look(self, window, step):
        if folder := os.environ.get("SCREE_SHOTS"):
            window.wait_until_drawn()
            window.screenshot(Path(folder) / f"{step}.xwd")

    def test_an_artist_goes_from_a_seed_to_unity(self):
        photo = self.data("exemplars/gravel_pebbles.png", "lit")
        window = self.open("small.toml")
        window.click("panel/Shape")
        window.choose("Landform", "islands")
        window.choose("Cells", "512")
        window.click("Generate")
        window.wait(lambda: window.scene["terrain"]["generate"].get("landform") == "islands", "islands")
        window.wait_until_ready()
        window.click("panel/Style")
        window.click("Temperate coast")
        window.wait(lambda: "woods" in window.scene["material"], "preset")
        self.look(window, "artist-1")

        window.click("panel/Layers")
        window.click("Add bands")
        window.click("bands/Make the bands")
        before = window.layer("bands")["bands"][0]["up_to"]
        x, y = window.place_of("boundary 0")
        window.drag((x, y), (x, y + 15))
        self.assertLess(window.layer("bands")["bands"][0]["up_to"], before)
        self.look(window, "artist-2")

        window.choose("material/Texture", "learnt from a photo…")
        window.type(photo)
        window.drag(window.place_of("texture/Example", 0.1, 0.1), window.place_of("texture/Example", 0.5, 0.5))
        window.click("texture/Learn")
        window.wait_until_ready()
        self.look(window, "artist-3")
        window.click("texture/Accept")
        self.assertTrue(window.scene["model"]["gravel_pebbles"].startswith("scree-texture 1 "))

        unsculpted = window.scene
        window.click("panel/Shape")
        window.click("Raise")
        window.drag(window.place_of("view", 0.4, 0.6), window.place_of("view", 0.6, 0.6))
        self.assertIn("height_edits", window.scene)
        self.look(window, "artist-4")
        window.key("ctrl+z")
        self.assertEqual(window.scene, unsculpted)

        window.click("panel/Export")
        window.click("Export…")
        window.type("unity")
        window.wait_for_message("Exported")
        self.assertEqual((self.folder / "unity/heightmap.raw").stat().st_size, 2 * 513 * 513)

    def test_a_researcher_fits_warms_and_flies_into_the_forest(self):
        dem, image = self.data("regions/dolomites/dem.tif", "height"), self.data("regions/dolomites/image.tif", "lit")
        window = self.open(dem)
        window.click("panel/Fit")
        window.click("Image/Choose")
        window.type(image)
        window.click("Fit the layers")
        window.wait(lambda: "compare/Swipe" in window.state["controls"], "fit", 180)
        window.click("compare/Swipe")
        self.look(window, "researcher-1")
        window.click("compare/Close")
        self.look(window, "researcher-2")
        window.click("panel/Climate")
        window.enter("Warming", 2)
        self.assertEqual(window.scene["climate"]["warming"], 2)
        self.look(window, "researcher-3")

        def is_over_forest(across, down):
            window.do("mousemove", *window.place_of("view", across, down))
            return "forest" in window.state["readout"]
        self.assertTrue(any(is_over_forest(across, down) for down in (0.8, 0.9, 0.7, 0.6) for across in (0.5, 0.3, 0.7)))
        for _ in range(6):
            window.do("click", "--repeat", 4, "--delay", 1, 4)
        window.wait(lambda: window.state["plants"] > 100, "trees")
        self.look(window, "researcher-4")

    def test_an_author_saves_a_figure_and_makes_it_again(self):
        window = self.open(self.data("regions/hood/dem.tif", "height"))
        window.click("panel/Figure")
        for control in ("Scale bar", "Legend", "For print"):
            window.click(control)
        window.enter("Millimetres/1", 30)
        window.enter("Resolution/0", 300)
        window.enter("Supersampling", 1)
        window.drag(window.place_of("view", 0.5, 0.6), window.place_of("view", 0.55, 0.6))
        self.look(window, "author-1")
        window.click("Save the figure…")
        window.type("hood.png")
        window.wait_for_message("hood.png")
        self.scree("render", "hood.png", "-o", "again.png")
        saved, again = (gdal.Open(str(self.folder / name)).ReadAsArray() for name in ("hood.png", "again.png"))
        self.assertEqual(saved.shape, (3, 354, 2126))
        np.testing.assert_array_equal(saved, again)


if __name__ == "__main__":
    unittest.main()
