import pytest

# A strip W wide and 6 W long, with an edge crack. Tests change its parts one at a time.
PARTS = {
    "head": 'thickness = "B"\nmodel = "plane-stress"',
    "dimensions": "W = 20\nB = 2",
    "Y": 'mode = "I"\nlength = "W"\nK = "P/(B*W)*sqrt(pi*a)"\nlam = "0.3,0.5"',
    "cracks": '[[crack]]\nstart = [0, 0]\ntip = ["a", 0]',
    "loads": '[[load]]\non = "top"\nforce = [0, "P"]\n[[load]]\non = "bottom"\nforce = [0, "-P"]',
    "more": "",
    "shape": "Rectangle(1) = {0, -3 * W, 0, W, 6 * W};",
    "names": """
        Physical Curve("top") = Curve In BoundingBox{-1, 2.99 * W, -1, 2 * W, 4 * W, 1};
        Physical Curve("bottom") = Curve In BoundingBox{-1, -4 * W, -1, 2 * W, -2.99 * W, 1};""",
    "more_names": "",
    "outline": "strip.geo",
}


@pytest.fixture
def design(tmp_path):
    """Write the strip's design file and script with some parts replaced, and return the former's path."""

    def write(**changes):
        assert changes.keys() <= PARTS.keys()
        parts = PARTS | changes
        script = 'SetFactory("OpenCASCADE");\n{shape}\n{names}\n{more_names}\n'
        tables = (
            'outline = "{outline}"\n{head}\n[dimensions]\n{dimensions}\n[Y]\n{Y}\n{cracks}\n{loads}\n{more}\n'
        )
        (tmp_path / "strip.geo").write_text(script.format(**parts), encoding="utf-8")
        (tmp_path / "strip.toml").write_text(tables.format(**parts), encoding="utf-8")
        return tmp_path / "strip.toml"

    write.parts = PARTS
    return write
