"""How a wear gap and soft faces move the I-beam's curve, beside the published table and fracture tests.

    python examples/ibeam_wear.py [PICTURE]

Each crack length is solved at its own published fracture load, since with a gap Y depends on the load.
"""

import sys

from matplotlib.figure import Figure

import kcal

FRICTION = 0.72
# Lenkovskyi (2015): λ, load at fracture in kgf, and Y as printed.
TESTS = [
    (0.41, 1165, 1.59),
    (0.50, 955, 1.94),
    (0.55, 800, 2.32),
    (0.56, 875, 2.11),
    (0.76, 625, 2.97),
    (0.82, 645, 2.88),
]
# His FE table at f = 0.75, the column nearest to the tests.
TABLE = {0.4: 1.396, 0.5: 1.952, 0.6: 2.409, 0.7: 2.967, 0.8: 3.554}
FACES = {
    "rigid, no gap": {},
    "compliance 0.02 µm/MPa": {"face_compliance": "0.02um/MPa"},
    "gap 0.02 mm": {"gap": 0.02},
    "gap 0.2 mm": {"gap": 0.2},
}

figure = Figure(figsize=(6.4, 4.4), layout="constrained")
axes = figure.subplots()
lams, loads, printed = zip(*TESTS, strict=True)
print("| faces |", " | ".join(f"λ = {lam}" for lam in lams), "|")
for label, faces in FACES.items():
    Y = [kcal.solve("ibeam", lam, friction=FRICTION, load=f"{P}kgf", **faces).Y for lam, P, _ in TESTS]
    print(f"| {label} |", " | ".join(f"{value:.2f}" for value in Y), "|")
    axes.plot(lams, Y, ".-", label=f"kcal: {label}")
axes.plot(
    list(TABLE), list(TABLE.values()), "ks--", markerfacecolor="none", label="published FE table, f = 0.75"
)
axes.plot(lams, printed, "k*", markersize=10, label="published fracture tests")
axes.set(
    xlabel="λ = l/b",
    ylabel=r"$Y = K_{II}\,t_0\sqrt{H}/P$",
    title=f"I-beam at its fracture loads, f = {FRICTION}",
)
axes.grid(color="0.9")
axes.legend(frameon=False)
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "ibeam-wear.png", dpi=130)
