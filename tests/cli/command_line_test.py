"""The program as scripts use it, with no display."""
import base64
import json
import os
import signal
import struct
import subprocess
import tempfile
import time
import unittest
import unittest.mock
from pathlib import Path

import numpy as np
from osgeo import gdal, gdal_array, osr

gdal.UseExceptions()
SCREE = str(Path(os.environ.get("SCREE", "build/scree")).resolve())
SAMPLES = Path(__file__).resolve().parents[1] / "samples"
SHARED_DATA = Path(__file__).resolve().parents[3] / "shared/data"
HEADLESS = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}
PLAIN = ["--style", SAMPLES / "format-1-style.toml"]
SMALL = [*PLAIN, "--size", "160x90"]

# Refuses the options that it does not list, as COLMAP does, and gives one point.
STAND_IN_COLMAP = """#!/usr/bin/python3
import re, struct, sys
known, given = "RENAMED".split(), sys.argv[2:]
if "--help" in given:
    print("\\n".join(f"  {option} arg" for option in known))
elif any(re.search("max_error|use_gpu|max_image_size", word) and word not in known for word in given):
    sys.exit("unrecognised option")
elif sys.argv[1] == "model_aligner":
    with open(given[given.index("--output_path") + 1] + "/points3D.bin", "wb") as points:
        points.write(struct.pack("<QQ3d3BdQ", 1, 1, 0, 0, 1500, 9, 9, 9, 0, 0))
"""


class CommandLine(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        y, x = np.indices((120, 160)) * 25.0
        self.heights = 1400 + 400 * np.sin(x / 600) * np.cos(y / 450) + 0.1 * x - 0.06 * y
        dem = gdal.GetDriverByName("GTiff").Create(str(self.folder / "dem.tif"), 160, 120, 1, gdal.GDT_Float32)
        dem.SetGeoTransform((498000, 25, 0, 5151500, 0, -25))
        crs = osr.SpatialReference()
        crs.ImportFromEPSG(32632)
        dem.SetSpatialRef(crs)
        dem.GetRasterBand(1).WriteArray(self.heights)
        dem.FlushCache()

    def scree(self, *words, code=0):
        done = subprocess.run([SCREE, *map(str, words)], cwd=self.folder, env=HEADLESS, capture_output=True, text=True, timeout=300)
        self.assertEqual(done.returncode, code, done.stderr)
        return done

    def read(self, name):
        return gdal.Open(str(self.folder / name)).ReadAsArray()

    def test_every_subcommand_has_help_with_an_example(self):
        for command in ("get", "profile", "info", "render", "bake", "bench", "fit", "export", "new", "plant", "road", "erode", "texture"):
            self.assertIn(f"Example:\n  scree {command} ", self.scree(command, "--help").stdout)

    def test_wrong_usage_and_bad_input_have_their_own_exit_codes_and_leave_nothing(self):
        for words, code, cause in ((["render", "dem.tif"], 2, "--output"), (["rendr"], 2, "did you mean 'render'"),
                                   (["render", "dem.tif", "-o", "a.png", "--size", "40000x10"], 2, "32768"),
                                   (["render", "dem.tif", "-o", "a.png", "--eye=1,nan,3"], 2, "--eye"),
                                   (["render", "gone.tif", "-o", "a.png"], 1, "gone.tif: no such file"),
                                   (["render", "dem.tif", *SMALL, "-o", "a.gif"], 1, "a.gif"),
                                   (["render", "dem.tif", *SMALL, "--drape", SAMPLES / "format-1-style.toml", "-o", "a.png"], 1, "format-1-style.toml"),
                                   (["bake", "dem.tif", "--map", "albeda", "-o", "a.tif"], 1, "did you mean 'albedo'"),
                                   (["dem.tif"], 1, "needs a display")):
            self.assertIn(cause, self.scree(*words, code=code).stderr)
        self.assertEqual(os.listdir(self.folder), ["dem.tif"])

    def test_no_command_writes_over_what_it_reads(self):
        self.scree("new", "dem.tif", *PLAIN, "-o", "scene.toml")
        self.scree("render", "scene.toml", "--size", "32x18", "-o", "figure.png")
        self.scree("render", "figure.png", "-o", "figure.png")
        self.scree("bake", "dem.tif", "--map", "elevation", "-o", "unreal/heightmap.png")
        (self.folder / "link").symlink_to(self.folder)
        contents = lambda: {path: path.read_bytes() for path in self.folder.glob("[!l]*/*")} | {
            path: path.read_bytes() for path in self.folder.iterdir() if path.is_file()}
        before = contents()
        for words in (["render", "dem.tif", *SMALL, "-o", "dem.tif"], ["bake", "scene.toml", "--map", "slope", "-o", "link/dem.tif"],
                      ["bake", "figure.png", "--map", "slope", "-o", "figure.png"],
                      ["bake", "dem.tif", "--rainfall", "figure.png", "--map", "slope", "-o", "figure.png"],
                      ["texture", "learn", "figure.png", "--save-labels", "labels.png", "-o", "figure.png"],
                      ["export", "unreal/heightmap.png", *PLAIN, "--for", "unreal", "-o", "unreal"]):
            self.assertIn("is an input", self.scree(*words, code=1).stderr)
        self.assertEqual(contents(), before)
        with open(self.folder / "scene.toml", "a") as scene:
            scene.write("# a remark\n")
        self.assertIn("scene.backup-1.toml", self.scree("new", "dem.tif", "-o", "scene.toml").stderr)

    def test_an_option_for_grown_terrain_is_not_dropped_silently_beside_a_file(self):
        self.assertIn("--seed is for grown terrain", self.scree("new", "dem.tif", *PLAIN, "--seed", 3, "-o", "a.toml").stderr)
        self.assertNotIn("warning", self.scree("new", "--side", 64, *PLAIN, "--seed", 3, "-o", "b.toml").stderr)

    def test_a_failed_write_to_standard_output_is_a_failure(self):
        for words in (["info", "dem.tif", "--json"], ["--help"]):
            with open("/dev/full", "w") as full:
                done = subprocess.run([SCREE, *words], cwd=self.folder, stdout=full, stderr=subprocess.PIPE, text=True)
            self.assertEqual(done.returncode, 1)
            self.assertIn("standard output", done.stderr)

    def test_a_path_past_the_limit_of_frames_is_refused(self):
        (self.folder / "long.csv").write_text("eye_x,eye_y,eye_z,target_x,target_y,target_z\n" + "0,1,9,0,0,0\n" * 1_000_001)
        self.assertIn("long.csv:1000002: the path is past the limit",
                      self.scree("render", "dem.tif", *SMALL, "--path", "long.csv", "-o", "frames/%d.png", code=1).stderr)

    def test_info_describes_the_grid_and_prints_its_guesses(self):
        info = json.loads(self.scree("info", "dem.tif", "--json").stdout)
        self.assertEqual((info["width"], info["height"], info["void_cells"], info["guesses"]), (160, 120, 0, []))
        self.assertAlmostEqual(info["cell_x_m"], 25.01, 2)
        self.assertAlmostEqual(info["mean_m"], self.heights.mean(), 2)
        (self.heights * 20).astype(">u2").tofile(self.folder / "map.r16")
        self.assertIn("read as 160x120:u16be", self.scree("info", "map.r16").stdout)

    def test_maps_are_georeferenced_whole_in_a_window_and_as_png(self):
        self.scree("bake", "dem.tif", *PLAIN, "--map", "height", "-o", "new/folder/height.tif")
        self.assertLess(np.abs(self.read("new/folder/height.tif") - self.heights)[2:-2, 2:-2].max(), 0.5)
        for name in ("part.tif", "part.png"):
            self.scree("bake", "dem.tif", *PLAIN, "--map", "normal", "--window", "499000,5150000,499500,5150250", "--size", "50x25", "-o", name)
            part = gdal.Open(str(self.folder / name))
            np.testing.assert_allclose(part.GetGeoTransform(), (499000, 10, 0, 5150250, 0, -10), atol=1e-6)
            self.assertIn("UTM zone 32N", part.GetProjection())
        np.testing.assert_array_equal(self.read("part.tif"), self.read("part.png"))
        self.assertIn("leave-one-out", self.scree("bake", "dem.tif", "--stations", SAMPLES / "stations.csv", "--map", "temperature", "-o", "t.tif").stderr)

    def test_a_png_makes_the_same_figure_again_and_names_no_absolute_path(self):
        self.scree("render", "dem.tif", "--size", "40x25mm", "--dpi", 127, "--eye", "-900,-3000,2600", "--target", "0,0,1400", "--legend",
                   "--time", "2026-09-01T09:00", "--label", "0,0:Hütte <b>", "-o", "figures/a.png")
        self.scree("render", "figures/a.png", "-o", "figures/b.png")
        self.assertEqual(self.read("figures/a.png").shape, (3, 125, 200))
        np.testing.assert_array_equal(self.read("figures/a.png"), self.read("figures/b.png"))
        carried = gdal.Open(str(self.folder / "figures/a.png")).GetMetadata()["scree"]
        self.assertIn('file = "../dem.tif"', carried)
        self.assertNotIn(self.folder.name, carried)

    def test_named_views_and_deep_transparent_tiffs(self):
        (self.folder / "s.toml").write_text('format = 1\n[terrain]\nfile = "dem.tif"\n' + "".join(
            f'[[view]]\nname = "{name}"\neye = [{x}, -9000, 5000]\ntarget = [0, 0, 1400]\n' for name, x in (("west", -4000), ("../east", 4000))))
        self.scree("render", "s.toml", *SMALL, "--all-views", "--format", "tif", "--bits", 16, "--background", "transparent", "-o", "views")
        self.assertEqual(sorted(os.listdir(self.folder / "views")), ["_.._east.tif", "west.tif"])
        west = self.read("views/west.tif")
        self.assertEqual((west.dtype, west[3, 0, 0], west[3, 45, 80]), (np.uint16, 0, 65535))

    def test_gnu_parallel_gives_the_frames_and_tiles_of_one_run(self):
        flight = ["render", "dem.tif", *SMALL, "--path", SAMPLES / "path.csv"]
        bake = ["bake", "dem.tif", "--map", "albedo", "--size", "300x200"]
        self.scree(*flight, "-o", "whole/%d.png")
        self.scree(*bake, "-o", "whole.tif")
        for words in ([*flight, "-o", "parts/%d.png"], [*bake, "--tiles", "2x2", "-o", "tiles/%d.tif"]):
            subprocess.run(["parallel", "--quote", "--halt", "now,fail=1", SCREE, *map(str, words), "--part", "{}/3", ":::", "1", "2", "3"],
                           cwd=self.folder, env=dict(HEADLESS, HOME=str(self.folder)), check=True, capture_output=True)
        for frame in ("0.png", "1.png"):
            np.testing.assert_array_equal(self.read(f"whole/{frame}"), self.read(f"parts/{frame}"))
        tiles = [self.read(f"tiles/{number}.tif") for number in range(4)]
        np.testing.assert_array_equal(np.block([tiles[:2], tiles[2:]]), self.read("whole.tif"))

    def test_an_interrupted_flight_along_a_track_resumes_and_a_changed_one_does_not(self):
        (self.folder / "walk.gpx").write_text('<?xml version="1.0"?><gpx version="1.1"><trk><trkseg>' + "".join(
            f'<trkpt lat="{46.497 + 0.003 * i}" lon="{8.99 + 0.004 * i}"/>' for i in range(5)) + "</trkseg></trk></gpx>")
        words = ["render", "dem.tif", *SMALL, "--track", "walk.gpx", "--duration", 3, "--fps", 8]
        run = subprocess.Popen([SCREE, *map(str, words), "-o", "walk.mp4"], cwd=self.folder, env=HEADLESS, stderr=subprocess.DEVNULL)
        while run.poll() is None and not (self.folder / "walk.mp4.frames/000002.png").exists():
            time.sleep(0.005)
        run.send_signal(signal.SIGINT)
        self.assertEqual(run.wait(), 1)
        self.assertFalse((self.folder / "walk.mp4").exists())
        self.assertIn("kept", self.scree(*words, "-o", "walk.mp4").stderr)
        frames = subprocess.check_output(["ffprobe", "-v", "error", "-show_entries", "stream=nb_frames", "-of", "csv=p=0", self.folder / "walk.mp4"])
        self.assertEqual(int(frames), 25)
        short = ["render", "dem.tif", *SMALL, "--path", SAMPLES / "path.csv", "-o", "frames/%d.png"]
        self.scree(*short)
        self.assertNotIn("kept", self.scree(*short, "--haze", 3).stderr)

    def corner_heights(self):
        """The ground keeps its slope over the half cell beyond the last centres."""
        rows, columns, heights = np.array([0, 0, -1]), np.array([0, -1, 0]), self.heights
        return 2 * heights[rows, columns] - (heights[3 * rows + 1, columns] + heights[rows, 3 * columns + 1]) / 2

    def test_engine_exports_hold_the_heights_at_the_scale_they_state(self):
        corners = self.corner_heights()
        numbers = lambda text, word: [float(part.split()[-1]) for part in text.split(word)[1].split("\n")[0].split(",")]
        text = self.scree("export", "dem.tif", *PLAIN, "--for", "unity", "-o", "unity").stdout
        raw = np.fromfile(self.folder / "unity/heightmap.raw", "<u2").reshape(513, 513)[::-1]
        low = float(text.split("position to ")[1].split(". ")[0])
        np.testing.assert_allclose(low + raw[[0, 0, -1], [0, -1, 0]] / 65535 * numbers(text, "Terrain Size:")[1], corners, atol=2)
        np.testing.assert_allclose(self.read("unity/splat_0.png").astype(int).sum(0), 255, atol=3)

        text = self.scree("export", "dem.tif", *PLAIN, "--for", "unreal", "-o", "unreal").stdout
        levels = self.read("unreal/heightmap.png").astype(float)[[0, 0, -1], [0, -1, 0]]
        np.testing.assert_allclose((numbers(text, "Location Z:")[0] + (levels - 32768) / 128 * numbers(text, "Scale:")[2]) / 100, corners, atol=2)
        self.assertEqual(self.read("unreal/weight_rock.png").shape, (505, 505))

        self.scree("export", "dem.tif", *PLAIN, "--for", "godot", "-o", "godot")
        self.assertAlmostEqual(json.loads(self.scree("info", "godot/heightmap.exr", "--json").stdout)["max_m"], self.heights.max(), delta=2)

        self.scree("export", "dem.tif", *PLAIN, "--for", "gltf", "-o", "gltf")
        glb = (self.folder / "gltf/terrain.glb").read_bytes()
        model = json.loads(glb[20:20 + struct.unpack("<I", glb[12:16])[0]])
        np.testing.assert_allclose(model["accessors"][0]["max"], (2000, self.heights.max(), 1500), atol=12)
        self.assertEqual(model["images"][0]["mimeType"], "image/jpeg")

    def test_an_export_brings_textures_plants_rocks_and_water_in_the_engines_frame(self):
        photo = np.random.default_rng(1).integers(60, 160, (3, 128, 128), np.uint8)
        gdal_array.SaveArray(photo, str(self.folder / "photo.png"), "PNG")
        self.assertIn("512 pixels a side, 4 times", self.scree("texture", "quilt", "photo.png", "-o", "gravel").stdout)
        (self.folder / "style.toml").write_text("""format = 1
            base = "bare"
            material.bare = { color = "#ff0000", texture = { set = "gravel", size = 3 }, rocks = { per_hectare = 0.2, size = 2 } }
            material.wood = { color = "#205020", plants = [{ species = "conifer", per_hectare = 1 }, { species = "shrub", per_hectare = 9000 }] }
            water = { sea_level = 1000, rivers = { from_km2 = 0.5 } }
            layer = [{ name = "wood", material = "wood", elevation = [1600, 1600, inf, inf] }]""")
        self.scree("export", "dem.tif", "--style", "style.toml", "--no-plants", "--for", "unreal", "-o", "bare")
        self.assertFalse(Path(self.folder, "bare/plants.csv").exists())
        text = self.scree("export", "dem.tif", "--style", "style.toml", "--for", "unreal", "-o", "unreal").stdout
        self.assertIn("Too many to list on a terrain this large: shrub.", text)
        scene = json.loads((self.folder / "unreal/scene.json").read_text())
        self.assertEqual((scene["water"]["sea_level"], scene["materials"][1]["plants_per_hectare"]["shrub"]), (100000, 9000))
        texture = scene["materials"][0]["texture"]
        self.assertEqual(texture["size"], 300)
        np.testing.assert_allclose(self.read("unreal/" + texture["color"]), self.read("gravel/gravel_Color.png"), atol=3)
        green, flipped = self.read("gravel/gravel_NormalGL.png")[1], self.read("unreal/" + texture["normal"])[1]
        np.testing.assert_allclose(flipped, 255 - green, atol=4)

        rivers = np.loadtxt(self.folder / "unreal/rivers.csv", delimiter=",", skiprows=1)
        river, x, y, z, bed, water = rivers.T
        self.assertEqual(river.max(), scene["water"]["rivers"])
        self.assertLessEqual(np.diff(z)[np.diff(river) == 0].max(), 0)
        self.assertTrue((water <= bed).all() and water.max() > 100)
        under = self.heights[(y / 2500).astype(int).clip(0, 119), (x / 2500).astype(int).clip(0, 159)]
        self.assertLess(np.median(np.abs(z / 100 - under)), 10)

        for name, side in (("plants", 1), ("rocks", -1)):
            x, y, z = np.loadtxt(self.folder / f"unreal/{name}.csv", delimiter=",", skiprows=1, usecols=(1, 2, 3)).T / 100
            x, y = x - 12.5, y - 12.5
            np.testing.assert_allclose(z, 1400 + 400 * np.sin(x / 600) * np.cos(y / 450) + 0.1 * x - 0.06 * y, atol=8)
            self.assertGreater(np.mean(side * (z - 1600) > 0), 0.85, name)
            if name == "plants":
                self.assertAlmostEqual(len(z) / ((self.heights > 1600).sum() / 16), 1, delta=0.35)

    def test_godot_gets_square_cells_and_maps_of_one_size(self):
        text = self.scree("export", "dem.tif", *PLAIN, "--for", "godot", "-o", "godot").stdout
        self.assertIn("513 x 385", text)
        self.assertRegex(text, r"spacing: X (7.81\d+), Z \1")
        for name in ("albedo.png", "splat_0.png"):
            self.assertEqual(self.read(f"godot/{name}").shape[1:], (385, 513))
        low, high = map(float, text.split("Height range: ")[1].split("\n")[0].split(" to "))
        levels = np.fromfile(self.folder / "godot/heightmap.r16", "<u2").reshape(385, 513)[[0, 0, -1], [0, -1, 0]]
        np.testing.assert_allclose(low + levels / 65535 * (high - low), self.corner_heights(), atol=2)

    def test_figures_are_tagged_srgb_and_video_bt709_with_no_black_edge(self):
        sky = ["render", "dem.tif", *PLAIN, "--size", "33x19", "--supersample", 1, "--background", "#20c040"]
        for name in ("a.png", "a.jpg", "a.tif"):
            self.scree(*sky, "-o", name)
            profile = gdal.Open(str(self.folder / name)).GetMetadata("COLOR_PROFILE")
            self.assertTrue(profile.get("SOURCE_ICC_PROFILE_NAME") == "sRGB"
                            or "sRGB".encode("utf-16-be") in base64.b64decode(profile["SOURCE_ICC_PROFILE"]))
        (self.folder / "up.csv").write_text("eye_x,eye_y,eye_z,target_x,target_y,target_z\n" + "0,0,5000,0,100,6000\n" * 2)
        for name in ("a.mp4", "a.webm"):
            self.scree(*sky, "--path", "up.csv", "-o", name)
            tags = subprocess.check_output(["ffprobe", "-v", "error", "-show_entries", "stream=color_space,color_primaries,color_transfer",
                                            "-of", "csv=p=0", self.folder / name], text=True)
            self.assertEqual(tags.strip(), "bt709,bt709,bt709")
            planes = np.frombuffer(subprocess.check_output(["ffmpeg", "-v", "error", "-i", self.folder / name, "-f", "rawvideo", "-"]), np.uint8)
            np.testing.assert_allclose(planes[:34 * 20], 16 + 219 * np.dot((0.2126, 0.7152, 0.0722), (0x20, 0xc0, 0x40)) / 255, atol=2)

    def test_colmap_gets_the_options_that_its_help_lists(self):
        (self.folder / "road.gpx").write_text('<gpx version="1.1"><trk><trkseg><trkpt lat="46.5035" lon="8.9996"/><trkpt lat="46.5036" lon="9.0004"/></trkseg></trk></gpx>')
        (self.folder / "photos").mkdir()
        for number in range(3):
            photo = gdal.GetDriverByName("MEM").Create("", 8, 8)
            photo.SetMetadata(dict(EXIF_GPSLatitude=f"(46) (30) ({number})", EXIF_GPSLongitude="(9) (0) (0)", EXIF_GPSAltitude="(1500)"))
            gdal.GetDriverByName("JPEG").CreateCopy(str(self.folder / f"photos/{number}.jpg"), photo)
        for aligner, extractor, matcher in (("robust_alignment", "Sift", "Sift"), ("alignment", "Sift", "Sift"), ("alignment", "Feature", "Feature")):
            (self.folder / "colmap").write_text(STAND_IN_COLMAP.replace("RENAMED", (
                f"--{aligner}_max_error --{extractor}Extraction.use_gpu --SiftExtraction.max_image_size --{matcher}Matching.use_gpu")))
            (self.folder / "colmap").chmod(0o755)
            with unittest.mock.patch.dict(HEADLESS, PATH=f"{self.folder}:{os.environ['PATH']}"):
                self.assertIn("gave 1 points", self.scree("road", "dem.tif", "road.gpx", "--photos", "photos", "--cell", 25, "-o", "a.tif").stderr)

    def test_a_fit_reproduces_its_image_without_it(self):
        self.scree("bake", "dem.tif", "--map", "lit", "-o", "image.tif")
        image = self.read("image.tif").astype(float)
        self.assertIn("Score 0.", self.scree("fit", "dem.tif", "image.tif", "--lowest-snow", 0, "-o", "fits/a.toml").stdout)
        (self.folder / "image.tif").unlink()
        self.scree("bake", "fits/a.toml", "--map", "lit", "-o", "lit.tif")
        self.assertLess((self.read("lit.tif") - image).std(), 0.5 * image.std())

    def test_named_lights_clouds_and_exposure_reach_the_picture_and_the_scene(self):
        def mean_colour(*options):
            self.scree("render", "dem.tif", *SMALL, "--eye=0,-2500,2600", "--target=0,0,1400", "--fov", 15, *options, "-o", "a.png")
            return self.read("a.png")[:3].mean((1, 2))

        noon, morning = mean_colour("--light", "noon"), mean_colour("--light", "morning")
        self.assertGreater(np.abs(noon - morning).max(), 5)
        self.assertGreater(mean_colour("--exposure", 2).mean(), mean_colour("--exposure", 1).mean() + 20)
        self.assertGreater(mean_colour("--clouds", 1, "--cloud-base", 1500).min(), 150, "the top of a closed layer")
        self.scree("new", "dem.tif", "-o", "real.toml")
        self.scree("new", "--side", 64, "--sun", "200,20", "-o", "grown.toml")
        real, grown = ((self.folder / name).read_text() for name in ("real.toml", "grown.toml"))
        self.assertEqual([word in real for word in ("auto = true", "[clouds]", "beyond")], [True, False, False])
        self.assertEqual([word in grown for word in ("auto = true", "[clouds]", "beyond")], [False, True, True])

    def test_a_photo_and_a_road_become_a_scene_to_drive_through(self):
        self.scree("bake", "dem.tif", "--map", "lit", "--window", "499900,5149900,500100,5150100", "--size", "400x400", "-o", "photo.tif")
        y, x = np.indices((400, 400))
        from_crown = np.hypot(x % 100 - 50, y % 100 - 25) / 9
        leaves = np.random.default_rng(1).uniform(0.7, 1.3, x.shape) * (1.2 - 0.5 * from_crown ** 2)
        photo = gdal.Open(str(self.folder / "photo.tif"), gdal.GA_Update)
        for band, (crown, soil) in enumerate(((70, 150), (110, 135), (45, 125)), 1):
            photo.GetRasterBand(band).WriteArray(np.where(from_crown < 1, crown * leaves, soil))
        del photo
        report = self.scree("plant", "dem.tif", "photo.tif", "--trees", "trees.geojson", "-o", "site.toml").stdout
        trees = gdal.VectorTranslate("", str(self.folder / "trees.geojson"), format="Memory", dstSRS="EPSG:32632")
        east, north = np.array([tree.geometry().GetPoint_2D() for tree in trees.GetLayer()]).T
        self.assertTrue(report.startswith(f"{len(east)} trees"), report)
        column, row = 2 * (east - 499900), 2 * (5150100 - north)
        self.assertEqual(len(set(zip(column // 100, row // 100))), 16, "a tree on every crown")
        self.assertLess(np.hypot(column % 100 - 50, row % 100 - 25).max(), 10, "and none elsewhere")
        (self.folder / "road.gpx").write_text('<?xml version="1.0"?><gpx version="1.1"><trk><trkseg><trkpt lat="46.5035" lon="8.9996"/><trkpt lat="46.5036" lon="9.0004"/></trkseg></trk></gpx>')
        self.scree("road", "site.toml", "road.gpx", "-o", "drive.toml")
        self.scree("render", "drive.toml", "--flight", "--fps", 1, "--size", "160x90", "--supersample", 1, "-o", "drive/%d.png")
        ahead = self.read("drive/2.png")[:, 85, 70].astype(int)
        self.assertLess(np.ptp(ahead), 30, "grey asphalt, under a blue sky")
        self.scree("road", "dem.tif", "road.gpx", "--cell", 5, "-o", "rebuilt.tif")
        self.assertEqual(self.read("rebuilt.tif").shape, (600, 800))
        self.assertIn("trees.geojson", self.scree("road", "dem.tif", "trees.geojson", "-o", "none.tif", code=1).stderr)

    def test_erosion_gives_a_scene_with_deposits_or_the_same_heights(self):
        self.scree("erode", "dem.tif", *PLAIN, "--amount", 2, "-o", "eroded.toml")
        self.scree("erode", "dem.tif", *PLAIN, "--amount", 2, "-o", "eroded.tif")
        for field in ("elevation", "deposits"):
            self.scree("bake", "eroded.toml", "--map", field, "-o", f"{field}.tif")
        np.testing.assert_allclose(self.read("elevation.tif"), self.read("eroded.tif"), atol=0.01)
        change, deep = self.read("eroded.tif") - self.heights, self.read("deposits.tif") > 5
        self.assertGreater(change[deep].mean(), 5)
        self.assertLess(change[~deep].mean(), -5)
        self.assertLess(self.heights[deep].mean(), self.heights.mean() - 100)
        self.assertIn("--amount", self.scree("erode", "dem.tif", "--amount", 9, "-o", "a.toml", code=2).stderr)
        self.assertIn("is an input", self.scree("erode", "dem.tif", "-o", "dem.tif", code=1).stderr)

    def test_textures_are_learnt_made_on_any_threads_used_and_repaired(self):
        self.scree("bake", "dem.tif", "--map", "lit", "--size", "64x48", "-o", "photo.tif")
        self.scree("texture", "learn", "photo.tif", "--segments", 2, "--save-labels", "labels.png", "-o", "a.tex")
        make = ["texture", "make", "a.tex", "--size", "90x70", "--seed", "3", "-o"]
        self.scree(*make, "many.png")
        subprocess.run([SCREE, *make, "one.png"], cwd=self.folder, check=True, preexec_fn=lambda: os.sched_setaffinity(0, [min(os.sched_getaffinity(0))]))
        np.testing.assert_array_equal(self.read("one.png"), self.read("many.png"))
        self.scree("texture", "make", "a.tex", "--layout", "labels.png", "-o", "drawn.png")
        self.assertGreater(np.corrcoef(self.read("drawn.png").ravel(), self.read("photo.tif")[:3].ravel())[0, 1], 0.5)
        self.scree("texture", "knit", "photo.tif", "--labels", "labels.png", "--reach", 4, "-o", "knit.png")
        np.testing.assert_allclose(*(gdal.Open(str(self.folder / name)).GetGeoTransform() for name in ("knit.png", "photo.tif")))
        self.assertIn("90x70 pixels", self.scree("texture", "learn", "photo.tif", "--labels", "many.png", "-o", "b.tex", code=1).stderr)
        self.assertIn("not a texture model", self.scree("texture", "make", "labels.png", "-o", "b.png", code=1).stderr)

    def test_bench_reports_every_frame(self):
        report = json.loads(self.scree("bench", "dem.tif", *SMALL, "--path", SAMPLES / "path.csv", "--json", "--last-frame", "last.png").stdout)
        self.assertEqual((len(report["frame_ms"]), len(report["sharp_share"])), (2, 2))
        self.assertLessEqual({"renderer", "edit_shown_ms", "edit_sharp_ms"}, report.keys())
        self.assertEqual(report["sharp_share"][0], 1, "the first view is settled")
        self.scree("render", "dem.tif", *SMALL, "--supersample", 1, "--path", SAMPLES / "path.csv", "-o", "frames/%d.png")
        first, last = (np.abs(self.read(f"frames/{row}.png")[:3].astype(int) - self.read("last.png")[:3]).mean() for row in (0, 1))
        self.assertLess(last, first / 2, "the last frame shows the last row's view")
        self.assertEqual(report["resolution"], [1, 1])
        self.assertRegex(self.scree("bench", "dem.tif", *SMALL, "--path", SAMPLES / "path.csv", "--soak", 100).stdout, r"tenth:( \d+){10}\n")

    @unittest.skipUnless(SHARED_DATA.is_dir(), "needs the shared test data")
    def test_real_files_of_every_format_give_their_known_heights(self):
        for case in json.loads((SHARED_DATA / "formats/expected.json").read_text()):
            with self.subTest(case["file"]):
                info = json.loads(self.scree("info", SHARED_DATA / "formats" / case["file"], "--json").stdout)
                self.assertEqual([info[key] for key in ("width", "height", "void_cells")], [case[key] for key in ("width", "height", "void_cells")])
                if case["mean_m"] is not None:
                    self.assertAlmostEqual(info["mean_m"], case["mean_m"], delta=0.05)
                if case["cell_x_m"]:
                    self.assertAlmostEqual(info["cell_x_m"] / case["cell_x_m"], 1, delta=0.005)


if __name__ == "__main__":
    unittest.main()
