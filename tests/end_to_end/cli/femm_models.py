"""Writes FEMM's files, as its own editor does."""

from math import cos, radians, sin

DEFAULTS: dict[str, dict] = {
    ".fem": {"Mu_x": 1, "Mu_y": 1, "H_c": 0, "H_cAngle": "2.0e+250", "Sigma": 0, "LamFill": 1},
    ".fee": {"ex": 1, "ey": 1, "qv": 0},
    ".fec": {"ox": 0, "oy": 0, "ex": 1, "ey": 1},
}


def polar(radius, degrees):
    return radius * cos(radians(degrees)), radius * sin(radians(degrees))


class Model:
    """Each property's method returns its number, from 1."""

    def __init__(self, ending, **header):
        self.ending = ending
        self.magnetic = ending == ".fem"
        self.header = {"Format": "4.0" if self.magnetic else 1, "Precision": "1e-008", "Depth": 1,
                       "LengthUnits": "meters", "ProblemType": "planar", **header}
        self.lists: dict[str, list] = {"Point": [], "Bdry": [], "Block": [], "Conductor": []}
        self.nodes = {}
        self.rows: dict[str, list] = {"Segments": [], "ArcSegments": [], "Holes": [],
                                      "BlockLabels": []}

    def add(self, kind, name, values):
        self.lists[kind].append((name, values))
        return len(self.lists[kind])

    def material(self, name, **values):
        return self.add("Block", name, {**DEFAULTS[self.ending], **values})

    def boundary(self, name, kind, **values):
        return self.add("Bdry", name, {"BdryType": kind, **values})

    def conductor(self, name, **values):
        return self.add("Conductor", name, values)

    def node(self, at):
        key = tuple(round(x, 12) + 0.0 for x in at)
        return self.nodes.setdefault(key, [len(self.nodes), *at, 0])

    def point(self, at, **values):
        self.node(at)[3] = self.add("Point", "spot", values)

    def link(self, section, start, end, sizes, boundary, conductor):
        row = [self.node(start)[0], self.node(end)[0], *sizes, boundary, 0, 0]
        self.rows[section].append(row + ([] if self.magnetic else [conductor]))

    def path(self, *points, boundary=0, conductor=0):
        for start, end in zip(points, points[1:]):
            self.link("Segments", start, end, [-1], boundary, conductor)

    def box(self, left, bottom, right, top, **marks):
        self.path((left, bottom), (right, bottom), (right, top), (left, top), (left, bottom),
                  **marks)

    def arc(self, start, end, angle, boundary=0, conductor=0):
        self.link("ArcSegments", start, end, [angle, 1], boundary, conductor)

    def circle(self, radius, x=0, **marks):
        self.arc((x + radius, 0), (x - radius, 0), 180, **marks)
        self.arc((x - radius, 0), (x + radius, 0), 180, **marks)

    def label(self, at, material, circuit=0, angle=0, turns=1, flags=0, group=0, formula=""):
        middle = [circuit, angle, group, turns] if self.magnetic else [group]
        self.rows["BlockLabels"].append([*at, material, -1, *middle, flags, formula])

    def hole(self, at):
        self.rows["Holes"].append([*at, 0])

    def text(self):
        lines = [f"[{key}] = {value}" for key, value in self.header.items()]
        for kind, entries in self.lists.items():
            kind = "Circuit" if kind == "Conductor" and self.magnetic else kind
            lines.append(f"[{kind}Props] = {len(entries)}")
            for name, values in entries:
                lines += [f"  <Begin{kind}>", f'    <{kind}Name> = "{name}"']
                for key, value in values.items():
                    table = value if key == "BHPoints" else []
                    lines.append(f"    <{key}> = {len(table) if table else value}")
                    lines += [f"      {b}\t{h}" for b, h in table]
                lines.append(f"  <End{kind}>")
        nodes = [[*row[1:], 0] + ([] if self.magnetic else [0]) for row in self.nodes.values()]
        for section, rows in {"Points": nodes, **self.rows}.items():
            lines.append(f"[Num{section}] = {len(rows)}")
            lines += ["\t".join(map(str, row)) for row in rows]
        return "\r\n".join(lines) + "\r\n"
