"""report.html, in headless Chromium."""

import json
import os
import shutil

import numpy as np
from harness import COAX, EXAMPLES, CliTest, report_data
from layers import DISC, LAYERS, STRENGTH, TWO_CELLS, layer_potential
from magnets import PARTS, SPHERE, TUBE, WIRE
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.actions.wheel_input import ScrollOrigin
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.wait import WebDriverWait

MARKUP = '</title></script><img src=x onerror="alert(1)"><!-- {{data}} &amp;'
PREFIXES = {"n": 1e-9, "µ": 1e-6, "m": 1e-3, "": 1, "k": 1e3, "M": 1e6, "G": 1e9}

# Sends the view a pointer's event at a point in metres, which need not be on a whole pixel.
POINT_AT = """
const [x, y] = arguments;
const [left, top] = view.pixelOf({clientX: 0, clientY: 0});
view.canvas.dispatchEvent(new PointerEvent('pointermove', {
  clientX: view.camera.pixelX(x - view.device.origin[0]) - left,
  clientY: view.camera.pixelY(y - view.device.origin[1]) - top}));
"""

SET_PHASE = """
byId('phase').value = arguments[0];
byId('phase').dispatchEvent(new Event('input', {bubbles: true}));
"""

# Zooms in on a point, and returns what the colour of the pixel there stands for on a linear scale.
COLOUR_AT = """
const [x, y, zoom] = arguments;
const [left, bottom] = report.device.origin;
Object.assign(view.camera, {x: x - left, y: y - bottom, zoom});
view.paint();
const {data, width, height} = view.painted.raster.image;
const pixel = data.subarray(4 * (width * (height >> 1) + (width >> 1)));
const index = report.colours.findIndex((rgb) => rgb.every((part, i) => part === pixel[i]));
return view.scale.low + index / 255 * (view.scale.high - view.scale.low);
"""

# Turns the solids, points at a place, and returns the colour there and the scale.
FACE_AT = """
const [point, elevation] = arguments;
solids.camera.elevation = elevation;
solids.paint(1);
const [x, y] = solids.project(point.map((length, k) => length - solids.volume.origin[k]));
const {left, top} = solids.canvas.getBoundingClientRect();
solids.canvas.dispatchEvent(new PointerEvent('pointermove', {clientX: left + x, clientY: top + y}));
const first = 4 * (Math.floor(y) * solids.image.width + Math.floor(x));
const {low, high} = solids.switches.scale;
return [[...solids.image.bytes.subarray(first, first + 3)], {low, high}];
"""


def program(name):
    path = shutil.which(name)
    assert path, f"{name} is not on the PATH; ./dev test installs it"
    return path


class BrowserTest(CliTest):
    browser: webdriver.Chrome

    @classmethod
    def setUpClass(cls):
        options = webdriver.ChromeOptions()
        options.binary_location = program("chromium")
        for flag in ["headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync",
                     "disable-background-networking", "disable-component-update",
                     "disable-dev-shm-usage", "window-size=1100,1400"]:
            options.add_argument(f"--{flag}")
        if os.geteuid() == 0:
            options.add_argument("--no-sandbox")
        options.ignore_local_proxy_environment_variables()
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        cls.browser = webdriver.Chrome(service=Service(program("chromedriver")), options=options)
        cls.addClassCleanup(cls.browser.quit)

    def tearDown(self):
        self.assertEqual([entry for entry in self.browser.get_log("browser")
                          if entry["level"] == "SEVERE"], [])

    def open(self, *job, status=0):
        """Solves a job, opens its report, and returns its result."""
        result = self.json("run", *job, "--out", "out", status=status)
        self.page = self.home / "out/report.html"
        self.browser.get(self.page.as_uri())
        return result

    def find(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def texts(self, selector):
        return [node.text for node in self.browser.find_elements(By.CSS_SELECTOR, selector)]

    def picture(self):
        return hash(self.browser.execute_script("view.paint(); return view.canvas.toDataURL()"))

    def charts(self, section):
        """Returns what each chart has on its vertical axis."""
        return [node.get_attribute("aria-label").split(" against ")[0]
                for node in self.browser.find_elements(By.CSS_SELECTOR, f"{section} svg")]


class Report(BrowserTest):
    def readout(self, point=None, count=5):
        """Returns x, y, the potential, |E| and the flux density, in SI."""
        if point:
            self.browser.execute_script(POINT_AT, *point)
        pairs = [text.replace("−", "-").split() for text in self.texts("#readout dd")[:count]]
        return [float(number) * PREFIXES[prefixed.removesuffix(unit)]
                for (number, prefixed), unit in zip(pairs, ["m", "m", "V", "V/m", "C/m²"])]

    def open_with_probes(self, job, point, *flags):
        """Returns the potential, |E| and |D| that the solver gives at a point."""
        kinds = ["potential", "field", "flux_density"]
        probes = [f"--output={kind}={{{kind}: [{point[0]} m, {point[1]} m]}}" for kind in kinds]
        outputs = self.open(job, *probes, *flags)["outputs"]
        return [np.linalg.norm(outputs[kind]["value"]) for kind in kinds]

    def test_the_readout_matches_probes(self):
        for job, point in [(COAX, (0.3e-3, 0.36e-3)),
                           (EXAMPLES / "microstrip.yaml", (0.55e-3, 0.9e-3)),
                           (EXAMPLES / "sphere-gap.yaml", (0.03, 0.01))]:
            with self.subTest(job=job.name):
                probed = self.open_with_probes(job, point)
                # The read-out has five digits.
                np.testing.assert_allclose(self.readout(point)[2:], probed, rtol=1e-4)

    def test_the_mouse_reads_pans_and_zooms(self):
        self.open(COAX)
        canvas = self.find("#view")
        mouse = webdriver.ActionChains(self.browser)
        mouse.move_to_element_with_offset(canvas, 150, 40).perform()
        x, y, potential, *_ = self.readout()
        exact = 1000 * np.log(1.5e-3 / np.hypot(x, y)) / np.log(1.5 / 0.45)
        self.assertAlmostEqual(potential, exact, delta=0.2)  # x and y have four decimals
        fitted = self.picture()
        mouse.click_and_hold().move_by_offset(-60, 30).release().perform()
        np.testing.assert_allclose(self.readout()[:2], [x, y], atol=1e-6)
        panned = self.picture()
        mouse.scroll_from_origin(ScrollOrigin.from_element(canvas), 0, -400).perform()
        WebDriverWait(self.browser, 60).until(lambda _: self.picture() != panned)
        self.assertNotEqual(panned, fitted)
        self.find("#fit").click()
        self.assertEqual(self.picture(), fitted)

    def test_every_switch_and_step_changes_the_picture(self):
        steps = self.open(COAX, "--set", "solve={order: 2, steps: 2, refinement: uniform}")["steps"]
        seen = [self.picture()]
        for selector in ["[value=potential]", "[value=flux]", "[name=contours]",
                         "[name=fieldLines]", "[name=mesh]", "[name=names]", "#zoom-in",
                         "#previous", "#previous"]:
            self.find(selector).click()
            self.assertNotIn(self.picture(), seen, selector)
            seen.append(self.picture())
        self.assertEqual(self.find("#step").text, "Step 1 of 3")
        self.assertFalse(self.find("#previous").is_enabled())
        self.assertEqual(self.texts("tr.shown td")[0], f"{steps[0]['unknowns']:,}")
        self.find("#next").click()
        self.assertEqual(self.picture(), seen[-2])
        self.assertEqual(len(self.texts("#convergence circle")), 3)
        self.assertEqual(len(self.texts("#profiles svg")), 2)

    def test_matrices_and_the_job_are_tabled(self):
        maxwell = np.array(self.open(EXAMPLES / "bus.yaml")["outputs"]["C"]["value"]) * 1e15
        self.assertEqual(self.texts("#outputs h3"), ["C: Maxwell matrix", "C: mutual capacitances"])
        self.assertEqual(self.texts("#outputs .numeric thead th"),
                         ["fF", "track_1", "track_2", "track_3"] * 2)
        mutual = -maxwell
        np.fill_diagonal(mutual, maxwell.sum(axis=1))
        np.testing.assert_allclose(np.array(self.texts("#outputs .numeric td"), float),
                                   np.ravel([maxwell, mutual]), atol=0.05)
        rows = self.texts("#job tr")
        for row in ["Depth 10 mm", "Unit of length 1 µm", "Tolerance 1e-05, relative",
                    "vacuum 1 0 C/m³ box", "track_2 potential 1 V track_2"]:
            self.assertIn(row, rows)

    def test_an_electrode_shows_its_density_and_rate_first(self):
        self.open(EXAMPLES / "hull-cell.yaml")
        self.assertEqual(self.charts("#profiles")[:3],
                         ["Current density into the surface (kA/m²)", "Plating rate (µm/h)",
                          "Electrode potential (mV)"])
        self.assertIn("panel nickel 29.345 g/mol, 8.91 g/cm³, 96% efficient", self.texts("#job tr"))
        outputs = self.open(EXAMPLES / "galvanic-couple.yaml")["outputs"]
        self.assertEqual(self.charts("#profiles")[:2],
                         ["Current density out of the surface (A/m²)", "Corrosion rate (mm/year)"])
        self.assertEqual(self.texts("#curves h3"), ["dissolving", "reducing"])
        self.assertEqual(len(self.texts("#curves .band")), 2)
        self.assertIn("Iterations", self.texts("#convergence thead th"))
        zinc = outputs["on_zinc"]
        drops = np.array(zinc["value"])[:, zinc["columns"].index("electrode_potential")]
        np.testing.assert_allclose(report_data(self.page)["curves"][0]["solution"],
                                   [drops.min(), drops.max()], atol=1e-4)

    def test_an_ideal_edge_does_not_flatten_the_chart(self):
        self.open(EXAMPLES / "plating-tank.yaml", "--set=conditions.board.polarization=null",
                  "--set=outputs={V: {voltage: anodes}, across: {profile: {along: board.left}}}",
                  "--set=opening=400")
        self.assertEqual(self.charts("#profiles")[0], "Current density into the surface (A/m²)")
        self.assertIn("off the scale", self.texts("#profiles .note")[0])
        self.assertFalse(self.find("#curves").is_displayed())

    def test_boundary_elements_show_their_panels(self):
        steps = self.open(COAX, "--set=solve.method=bem")["steps"]
        self.assertIn("Panels", self.texts("#convergence thead th"))
        plain = self.picture()
        self.assertEqual(self.find("#mesh-name").text, "Panels")
        self.find("[name=mesh]").click()
        self.assertNotEqual(self.picture(), plain)
        self.assertEqual(self.browser.execute_script("return view.painted.mesh"), [])
        numbers = self.browser.execute_script("return [...view.layer.field.ticks]")
        ticks = np.reshape(numbers, (-1, 4))
        self.assertEqual(len(ticks), 2 * steps[-1]["elements"])
        # Each stands on one of the two circles, along its radius.
        radii = np.hypot(*ticks[:, :2].T)
        np.testing.assert_allclose(np.where(radii < 1e-3, 0.45e-3, 1.5e-3), radii, rtol=1e-6)
        np.testing.assert_allclose(abs(np.sum(ticks[:, :2] * ticks[:, 2:], 1)), radii, rtol=1e-6)

    def test_a_result_that_fell_short_says_so(self):
        result = self.open(COAX, "--tolerance=1e-12", "--set=solve.max_unknowns=2000", status=3)
        self.assertIn("NOT within tolerance", self.find("#ending.short").text)
        self.assertEqual(self.texts("#warnings li"), result["warnings"])

    def test_markup_shows_as_text(self):
        job = COAX.read_text().replace("insulation", f"'{MARKUP}'").replace("stress", "<i>s</i>")
        self.open(self.write("job.yaml", job), "--set", f"title='{MARKUP}'")
        self.assertEqual([self.browser.title, self.find("h1").text], [MARKUP] * 2)
        self.assertIn(MARKUP, self.texts("#job th"))
        self.assertIn("<i>s</i>", self.texts("#outputs th"))
        self.assertEqual(self.texts("img, i"), [])

    def test_a_large_field_is_reduced_and_still_reads_true(self):
        # Linear elements give the most triangles for the time, and a reduced field's size does not
        # depend on theirs.
        solve = "{order: 1, size: 0.085, steps: 3, refinement: uniform}"
        point = (0.3e-3, 0.8e-3)
        probed = self.open_with_probes(COAX, point, "--set", f"solve={solve}")
        self.assertGreater(self.page.with_name("field.vtu").stat().st_size, 20e6)
        self.assertLess(self.page.stat().st_size, 12e6)
        self.assertRegex(self.find("#caption").text, "reduced field.* steps were too large")
        self.assertEqual([layer["step"] for layer in report_data(self.page)["layers"]][-1], 3)
        self.assertAlmostEqual(self.readout(point)[2], probed[0], delta=0.1)

    def test_a_volume_is_sliced_where_the_reader_says_and_its_solids_turn(self):
        self.open(self.write("job.yaml", LAYERS))
        self.assertEqual(self.charts("#profiles"), ["Potential (V)", "Field (V/m)"])
        self.find("#position").send_keys(Keys.CONTROL, "a", Keys.NULL, "1.5", Keys.ENTER)
        np.testing.assert_allclose(self.readout([2e-3, 1e-3], 4),
                                   [2e-3, 1e-3, layer_potential(1.5e-3), STRENGTH], rtol=1e-4)
        self.find("[name=axis][value='0']").click()
        np.testing.assert_allclose(self.readout([1e-3, 0.5e-3], 4),
                                   [1e-3, 0.5e-3, layer_potential(0.5e-3), STRENGTH / 2], rtol=1e-4)
        self.assertEqual(self.texts("#readout dd")[-1], "slab, glass")
        heights = self.browser.execute_script("return view.painted.contours.map((p) => p[1])")
        steps = layer_potential(np.array(heights) + 1e-3) / 0.2
        self.assertEqual(set(np.round(steps, 3)), set(range(1, 15)))

        def solids():
            script = "solids.paint(0.5); return solids.canvas.toDataURL()"
            return self.browser.execute_script(script)

        seen = {solids()}
        for selector in ["[name=clear]", "#surfaces label:last-child input",
                         "[name=paint][value=potential]", "[name=cut]"]:
            self.find(selector).click()
            seen.add(solids())
        webdriver.ActionChains(self.browser).drag_and_drop_by_offset(
            self.find("#solid-view"), 60, 20).perform()
        self.assertEqual(len(seen | {solids()}), 6)


class PaintedFaces(BrowserTest):
    def face_at(self, point, elevation):
        """Looks from above or below, and returns the read-out at a point, by its headings, and the
        value that the colour there stands for."""
        colour, scale = self.browser.execute_script(FACE_AT, point, elevation)
        readout = dict(zip(self.texts("#solid-readout dt"), self.texts("#solid-readout dd")))
        colours = np.array(report_data(self.page)["colours"], float)
        # Shading changes only the brightness.
        index = np.argmax(colours @ colour / np.linalg.norm(colours, axis=1))
        return readout, scale["low"] + index / 255 * (scale["high"] - scale["low"])

    def check_the_two_cells(self, *flags):
        self.open(self.write("job.yaml", TWO_CELLS), *flags)
        self.assertEqual(self.texts("#paints label"),
                         ["Parts", "Potential", "|E|", "|J|", "Current density", "Plating"])
        # Each cell is 1 V over its bath and its film in series.
        for elevation, depth in [(0.7, 0.03), (-0.7, 0.01)]:
            density = 1 / (depth / 5 + 0.002)
            rate = density * 0.03177 / (8960 * 96485.332) * 3.6e9
            readout, painted = self.face_at([0.02, 0.015, 0.01], elevation)
            self.assertEqual(readout["Face"], "board: 0 V")
            for heading, value, unit in [("z", 10, "mm"), ("Potential", 2 * density, "mV"),
                                         ("Current density", -density, "A/m²"),
                                         ("Plating", rate, "µm/h")]:
                number, shown_unit = readout[heading].replace("−", "-").split()
                self.assertAlmostEqual(float(number) / value, 1, delta=2e-3, msg=heading)
                self.assertEqual(shown_unit, unit)
            self.assertAlmostEqual(painted / rate, 1, delta=0.03)
        [curve] = report_data(self.page)["curves"]
        np.testing.assert_allclose(curve["solution"], [-0.5, -0.25], rtol=2e-3)

        # The floor is open from below until outer walls are made solid.
        self.find("[name=paint][value=density]").click()
        self.assertEqual(self.face_at([0.02, 0.015, 0], -1.3)[0]["Face"], "board: 0 V")
        self.find("[name=clear]").click()
        readout, _ = self.face_at([0.02, 0.015, 0], -1.3)
        self.assertEqual(readout["Face"], "anodes: 1 V, from behind")
        self.assertAlmostEqual(float(readout["Current density"].split()[0]), 250, delta=0.5)
        self.assertEqual(readout["Plating"], "–")

    def test_each_face_of_a_sheet_has_its_own_values(self):
        self.check_the_two_cells()

    def test_boundary_elements_paint_the_same(self):
        self.check_the_two_cells("--set=solve={method: bem, tolerance: 1e-4}")

    def test_the_faces_show_where_a_volume_mesh_would_be_too_large(self):
        beads = [{"name": f"bead{k}", "material": "none",
                  "sphere": {"center": [k % 4, k // 4 % 3, k // 12], "radius": 0.06}}
                 for k in range(24)]
        result = self.open(self.write("job.json", json.dumps({
            "physics": "electrostatic", "space": "3d", "outside": "vacuum", "geometry": beads,
            "conditions": {"first": {"at": "bead0", "potential": 1},
                           "rest": {"at": [bead["name"] for bead in beads[1:]], "potential": 0}},
            "outputs": {"Q": {"charge": "first"}}, "solve": {"method": "bem", "tolerance": 0.1}})))
        self.assertIn("There are no slices", self.find("#caption").text)
        self.assertIn("There are no slices", (self.home / "out/field.svg").read_text("utf-8"))
        self.assertFalse(self.find("#view").is_displayed())
        mean = result["outputs"]["Q"]["value"] / (4 * np.pi * 0.06**2)
        readout, _ = self.face_at([0, 0, 0], -0.7)
        self.assertAlmostEqual(float(readout["Charge density"].removesuffix(" pC/m²")) / mean,
                               1e12, delta=2e10)

    def test_a_discs_rim_spoils_neither_the_scale_nor_the_slice(self):
        self.open(self.write("job.yaml", DISC))
        central = 2 * 8.8541878128e-12 / np.pi
        readout, painted = self.face_at([0.8, 0, 0], -0.7)
        self.assertAlmostEqual(float(readout["Charge density"].removesuffix(" pC/m²")),
                               1e12 * central / 0.6, delta=0.3)
        self.assertAlmostEqual(painted / central, 1 / 0.6, delta=0.1)
        self.assertLess(self.browser.execute_script("return solids.switches.scale.high"),
                        8 * central)
        self.browser.execute_script(POINT_AT, 0.9, 0)
        # Within the rim's tetrahedra, where the true field is 1.46 V/m.
        self.assertRegex(self.texts("#readout dd")[3], r"^1\.\d+ V/m")
        self.assertIn("coarse mesh", self.find("#caption").text)


class MagneticReport(BrowserTest):
    def open_job(self, text, *flags):
        return self.open(self.write("job.yaml", text), *flags)

    def readout(self, point):
        """Returns |B|, its two components, |H|, A and J, in SI. Those with an angle are complex."""
        self.browser.execute_script(POINT_AT, *point)
        values = []
        for text, unit in zip(self.texts("#readout dd")[2:], ["T"] * 3 + ["A/m", "Wb/m", "A/m²"]):
            number, prefixed, *angle = text.replace("−", "-").removesuffix("°").split()
            turn = np.exp(1j * np.radians(float(angle[1]))) if angle else 1
            values.append(float(number) * PREFIXES[prefixed.removesuffix(unit)] * turn)
        return np.array(values)

    def open_with_probes(self, text, point, *flags):
        """Returns what the solver gives at a point, in the read-out's order."""
        x, y = point
        probe = f"--output=p={{profile: {{from: [{x} m, {y} m], to: [{x} m, 0], points: 2}}}}"
        table = self.open_job(text, probe, *flags)["outputs"]["p"]
        row = np.array(table["value"][0]) + 1j * np.array(table.get("imag", [0])[0])
        named = dict(zip(table["columns"], row))
        components = [named[f"flux_density_{axis}"] for axis in table["columns"][1:3]]
        return np.array([named["flux_density"], *components, named["field"], named["potential"],
                         named["current_density"]])

    def test_the_readout_matches_the_solver(self):
        saturating = "--set=materials.metal.bh=[[300, 0.001], [900, 0.002], [5000, 0.008]]"
        cases: list[tuple[str, tuple[float, float], list[str]]] = [
            (SPHERE, (0.008, 0.009), []), (TUBE, (0.012, 0.009), []), (PARTS, (0.033, 0.024), []),
            (PARTS, (0.008, 0.022), []), (WIRE, (0.5e-3, 0.7e-3), []),
            (WIRE, (0.5e-3, 0.7e-3), [saturating, "--tolerance=1e-3"])]
        for text, point, flags in cases:
            with self.subTest(point=point, flags=flags):
                probed = self.open_with_probes(text, point, *flags)
                # The read-out has five digits, and hundredths of a degree.
                np.testing.assert_allclose(self.readout(point), probed, rtol=2e-4)

    def test_each_quantity_has_its_own_picture(self):
        self.open_job(PARTS, "--output=L={inductance: [first, second]}",
                      "--output=cut={profile: {from: [0, 20], to: [60, 20]}}")
        self.assertEqual(self.texts("#shades label"), ["|B|", "|H|", "A", "J"])
        for selector in ["[name=fieldLines]", "#phase"]:
            self.assertFalse(self.find(selector).is_displayed())
        seen = [self.picture()]
        for selector in ["[value=field]", "[value=potential]", "[value=current]",
                         "[name=contours]"]:
            self.find(selector).click()
            self.assertNotIn(self.picture(), seen, selector)
            seen.append(self.picture())
        self.assertAlmostEqual(self.browser.execute_script(COLOUR_AT, 0.05, 0.02, 1), -1.5e6,
                               delta=2e4)
        self.assertRegex(self.find("#caption").text, r"^Flux lines every \S+ .Wb/m of A\.")
        self.assertEqual(self.texts("#outputs h3"), ["L: inductance matrix"])
        self.assertEqual([title.split(" (")[0] for title in self.charts("#profiles")],
                         ["Flux density", "Current density", "Field", "Vector potential"])
        for row in ["second 3 A stranded -50 in back 2 Ω", "box.top flux normal flux box.top"]:
            self.assertIn(row, self.texts("#job tr"))

    def test_colours_and_flux_lines_follow_the_phase(self):
        self.open_job(WIRE, "--output=I={current: line}", "--output=P={loss: wire}")
        current, loss = self.texts("#outputs tbody tr")
        self.assertRegex(current, r"A peak .* 10(\.0+)? A ∠ 30(\.0+)?°")
        self.assertIn("W, time average", loss)
        self.assertLessEqual({"Frequency 100 kHz", "metal 1 58 MS/m 209 µm wire"},
                             set(self.texts("#job tr")))
        self.assertAlmostEqual(self.browser.execute_script(COLOUR_AT, 2e-3, 0, 1), 1e-3, delta=2e-5)
        scales = set()
        for degrees in [0, 100, 330]:
            self.browser.execute_script(SET_PHASE, degrees)
            now = np.cos(np.radians(degrees + 30))
            self.assertAlmostEqual(self.browser.execute_script(COLOUR_AT, 2e-3, 0, 1),
                                   1e-3 * abs(now), delta=2e-5)
            self.assertAlmostEqual(self.readout((2e-3, 1e-4))[2], 1e-3 * now / 1.0025, delta=1e-7)
            points, step, top = self.browser.execute_script(
                "return [view.painted.contours.flat(), view.layer.cycle.step, view.scale.high]")
            scales.add((step, top))
            radii = np.hypot(*np.reshape(points, (-1, 2)).T)
            steps = 2e-6 * now * np.log(3e-3 / radii[radii > 1.001e-3]) / step
            np.testing.assert_allclose(steps % 1, 0.5, atol=0.02)
            self.assertEqual(len(set(np.floor(steps))), round(2e-6 * abs(now) * np.log(3) / step))
        self.assertEqual(len(scales), 1)

        self.find("#play").click()
        WebDriverWait(self.browser, 60).until(lambda _: self.find("#degrees").text != "330°")
        self.find("[value=peak]").click()
        self.assertEqual(self.find("#play").text, "Play")
        self.assertIn("|B|, peak", self.texts("#readout dt"))

    def test_a_thin_skin_shows_when_zoomed(self):
        self.open_job(WIRE, "--set=frequency=4.3673 GHz")
        self.assertIn("skin is 1 µm deep", self.find("#caption").text)
        self.find("[value=current]").click()
        surface = 10 * 2**0.5 / (2 * np.pi * 1e-3 * 1e-6)
        for angle, depth in enumerate([0.1, 0.5, 1, 2, 3, 4, 6]):
            point = (1e-3 - depth * 1e-6) * np.array([np.cos(angle), np.sin(angle)])
            shown = [self.browser.execute_script(COLOUR_AT, *point, 2000), self.readout(point)[5]]
            np.testing.assert_allclose(np.abs(shown) / surface, np.exp(-depth), atol=0.01)

    def test_a_curve_is_drawn_with_the_range_in_use(self):
        self.open_job(TUBE)
        self.assertEqual(self.charts("#bh"), ["Flux density B (T)"])
        self.assertEqual(self.texts("#bh .note"),
                         ["Shaded: where the solution lies, from 1.10 T to 1.50 T."])
        self.assertIn("Iterations", self.texts("#convergence thead th"))

    def test_a_large_phasor_field_is_reduced_and_still_reads_true(self):
        point = (0.5e-3, 0.7e-3)
        for solve, said in [("{order: 10, size: 0.17, steps: 0}", "the same triangles"),
                            ("{order: 2, size: 0.06, steps: 0}", "triangles in place of")]:
            with self.subTest(solve=solve):
                probed = self.open_with_probes(WIRE, point, f"--set=solve={solve}")
                self.assertIn(said, self.find("#caption").text)
                self.assertLess(self.page.stat().st_size, 12e6)
                np.testing.assert_allclose(self.readout(point), probed, rtol=1e-2)
