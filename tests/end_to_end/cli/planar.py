"""Short ways to write 2D jobs as dicts."""

from math import pi

EPS0 = 8.8541878128e-12
MU0 = 4e-7 * pi


def circle(name, radius, center=(0, 0), **more):
    return {"name": name, "circle": {"center": center, "radius": radius}, **more}


def rectangle(name, low, high, **more):
    return {"name": name, "rectangle": {"from": low, "to": high}, **more}


def job(physics, geometry, conditions=None, tolerance=1e-6, **more):
    return {"physics": physics, "geometry": geometry, "conditions": conditions or {},
            "solve": {"tolerance": tolerance}, **more}
