"""The schema for editors agrees with the program."""

import json
import re

import jsonschema
import yaml  # type: ignore[import]
from harness import COAX, EXAMPLES, ROOT, CliTest
from layers import LAYERS

SCHEMA = json.loads((ROOT / "docs" / "job.schema.json").read_text())
CIRCLE = {"center": [0, 0], "radius": 1}

BAD_PARTS = [
    {"physics": "eddy"},
    {"physics": "thermal"},
    {"physics": "eddy", "frequency": 0},
    {"coils": {"a": {"turns": {"core": 1}}}},
    {"coils": {"a": {"current": 1, "voltage": 1, "turns": {"core": 1}}}},
    {"coils": {"a": {"current": 1, "turns": 100}}},
    {"materials": {"insulation": {"bh": [[1, 2, 3]]}}},
    {"materials": {"insulation": {"remanence": 1.2}}},
    {"conditions": {"core": {"flux": "parallel"}}},
    {"unit": "furlong"},
    {"colour": "red"},
    {"geometry": []},
    {"geometry": [{"name": "shapeless"}]},
    {"geometry": [{"circle": {"center": [0, 0]}}]},
    {"geometry": [{"circle": CIRCLE | {"radius": -1}}]},
    {"geometry": [{"circle": CIRCLE | {"center": [0, 0, 0]}}]},
    {"geometry": [{"circle": CIRCLE, "polygon": [[0, 0], [1, 0], [0, 1]]}]},
    {"geometry": [{"circle": CIRCLE, "thickness": 1}]},
    {"geometry": [{"sphere": {"center": [0, 0, 0], "radius": 1}}]},
    {"space": "3d"},
    {"space": "3d", "geometry": [{"sphere": CIRCLE}]},
    {"space": "3d", "geometry": [{"extrude": {"circle": CIRCLE}}]},
    {"space": "3d", "geometry": [{"winding": {"circle": CIRCLE, "z": [0, 1]}}]},
    {"geometry": [{"circle": CIRCLE, "repeat": {"count": 2}}]},
    {"materials": {"insulation": {"permitivity": 2}}},
    {"conditions": {"core": {"potential": 1, "charge": 0}}},
    {"outputs": {"C": {"capacitance": []}}},
    {"outputs": {"cut": {"profile": {"from": [1, 0]}}}},
    {"polarizations": {"a": {"linear": {"equilibrium": 0}}}},
    {"polarizations": {"a": {"table": [[0, 0, 0], [1, 1, 1]]}}},
    {"conditions": {"core": {"potential": 1, "polarization": {}}}},
    {"conditions": {"core": {"potential": 1, "metal": {"density": 8960}}}},
    {"solve": {"weight": "slit"}},
    {"solve": {"order": 13}},
    {"solve": {"tolerance": 0}},
    {"plot": {"levels": 0}},
    {"plot": {"levels": 1001}},
    {"plot": {"levels": 2.5}},
    {"plot": {"levels": []}},
    {"plot": {"spacing": 0}},
    {"sweep": {"a": []}},
    {"sweep": {"a": 1}},
    {"sweep": {"a": {"from": 0.1, "to": 1}}},
    {"sweep": {"a": {"from": 0.1, "to": 1, "points": 1}}},
    {"sweep": {"a": {"from": 0.1, "to": 1, "points": 3, "scale": "cubic"}}},
]


class Schema(CliTest):
    validator = jsonschema.Draft7Validator(SCHEMA)

    def test_accepts_every_example(self):
        self.validator.check_schema(SCHEMA)
        for path in EXAMPLES.glob("*.yaml"):
            job = yaml.safe_load(path.read_text())
            self.validator.validate(job)
            self.denkai("check", self.write("job.json", json.dumps(job, indent="\t")))

    def test_accepts_a_3d_job(self):
        job = yaml.safe_load(LAYERS)
        job["geometry"] += [{"revolve": {"circle": CIRCLE}, "move": [0, 0, 1]},
                            {"sheet": {"circle": CIRCLE, "z": 1},
                             "rotate": {"angle": 90, "axis": [1, 0, 0]}}]
        self.validator.validate(job)

    def test_rejects_what_the_program_rejects(self):
        for part in BAD_PARTS:
            with self.subTest(part):
                job = yaml.safe_load(COAX.read_text()) | part
                self.assertFalse(self.validator.is_valid(job))
                self.assertRegex(self.refusal("check", self.write("job.json", json.dumps(job))),
                                 r"^job.json:1:\d+: error: ")

    def test_has_the_keys_that_the_program_and_the_manual_have(self):
        manual = (ROOT / "docs" / "job-format.md").read_text()
        for place, definition in [("", None), ("materials.insulation.", "material"),
                                  ("geometry.core.", "shape"), ("conditions.core.", "condition"),
                                  ("outputs.cable.", "output"), ("solve.", "solve"),
                                  ("plot.", "plot"), ("conditions.core.metal.", "metal"),
                                  ("polarizations.a.", "polarization"), ("coils.a.", "coil")]:
            keys = (SCHEMA["definitions"][definition] if definition else SCHEMA)["properties"]
            said = self.refusal("check", COAX, "--set=polarizations={a: {table: []}}",
                                "--set=coils={a: {current: 1, turns: {core: 1}}}",
                                "--set", f"{place}xxxxxx.x=1")
            self.assertCountEqual(re.findall(r"Choose from: (.*)\.", said)[0].split(", "), keys)
            for key in keys:
                self.assertIn(f"`{key}`", manual)
