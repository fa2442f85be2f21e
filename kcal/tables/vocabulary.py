"""The words of headings in English, German, French, Ukrainian and Russian.

Terms are separated by commas. Case does not matter, a space may be left out, and * stands for any ending.
A term may be listed more than once: "load" is a force, a stress or a torque until its unit tells which.
A heading that holds a word from none of these lists is never taken for granted.
"""

from typing import NamedTuple


class Words(NamedTuple):
    """The kinds of unit that a quantity can have, its words, and its symbols."""

    kinds: tuple[str, ...]
    words: str
    symbols: str = ""


_LOAD = (
    "load, loads, loading, last, lasten, belastung, beanspruchung, charge, charges, chargement, навантаж*,"
    "нагруз*, нагружен*"
)
_GROWTH = "crack growth, crack extension, crack advance, rissfortschritt, risswachstum, rissverlängerung"
_BLOCK = "block, блок"
_PER_CURRENT = "V/I, U/I, PD/I"
_PER_REFERENCE = "V/V ref, U/U ref, PD/PD ref, V/Vr, PD/ref, V/ref"

QUANTITIES = {
    "force": Words(
        ("force",),
        f"{_LOAD}, force, forces, kraft, kräfte, effort, зусилл*, сила, сили, силы, усили*",
        "P, F, Q, dP, dF, Pa, Fa, Pm, Fm, Po, Fo, Pu, Fu, Pc, Fc, PQ, PN, FN, FT, FR, Ff",
    ),
    "stress": Words(
        ("stress",),
        f"{_LOAD}, stress, stresses, spannung, spannungen, sigma, sig, tau, напружен*, напряжен*,"
        "contrainte, contraintes, max principal stress, maximum principal stress",
        "S, σ, τ, Q, dS, Sr, Sa, σa, τa, Sm, σm, τm, So, σo, Su, σu",
    ),
    "residual": Words(
        ("stress",),
        "residual, residual stress, res stress, sigma res, σ res, eigenspannung, eigenspannungen,"
        "contrainte* résiduelle*,"
        "залишков* напружен*, остаточн* напряжен*",
    ),
    "place": Words(("length",), "distance, coordinate, abstand, відстан*, расстоян*, координат*"),
    "torque": Words(("torque",), f"{_LOAD}, torque, moment, couple, drehmoment, момент*", "M, Q, Ma, Mc, Mt"),
    "cycles": Words(
        ("cycles",),
        "cycle, cycles, cyc, cycle count, cycle counts, load cycles, load cycle, zyklus, zyklen, lastspiel,"
        "lastspiele, lastwechsel, lastzyklen, schwingspiel, schwingspiele, цикл*, цикл* навантаж*,"
        "цикл* нагруж*, напрацюван*, наработк*, half cycles, segment, segments, reversals, halbzyklen,"
        "reversal, полуцикл*, півцикл*, напівцикл*, ncyc*",
        "N, Ni, N i, dN",
    ),
    "size": Words(
        ("length",),
        f"{_GROWTH}, crack, length, len, size, depth, riss, länge, laenge, tiefe, тріщин*, довжин*, розмір*,"
        "глибин*, трещин*, длин*, размер*, глубин*, fissure, longueur, taille, profondeur",
        "a, l, da, dl",
    ),
    "ratio": Words(
        ("number",),
        "ratio, load ratio, stress ratio, force ratio, verhältnis, lastverhältnis, kraftverhältnis,"
        "spannungsverhältnis, spannungsverhaeltnis, асиметрі*, асимметри*, асиметрі* цикл*, асимметри* цикл*,"
        "коеф* асиметрі*, коэф* асимметри*, коеф* асиметрі* цикл*, коэф* асимметри* цикл*,"
        "rapport de charge, rapport de contrainte*, cycle ratio, asymmetry, cycle asymmetry,"
        "Pmin/Pmax, Fmin/Fmax, Smin/Smax, σmin/σmax, Kmin/Kmax, min/max",
        "R",
    ),
    "compliance": Words(
        ("compliance",), "compliance, nachgiebigkeit, complaisance, souplesse, податлив*, v/P", "C"
    ),
    "rate": Words(
        ("rate",),
        "rate, growth rate, crack growth rate, crack propagation rate, fcgr, d a/dN, da dN, d l/dN, dl dN,"
        "Δa/ΔN, rissfortschrittsrate, risswachstumsrate, rissgeschwindigkeit,"
        "rissfortschrittsgeschwindigkeit, risswachstumsgeschwindigkeit, rissausbreitungsgeschwindigkeit,"
        "vitesse de fissuration, vitesse de propagation, fcg, швидк*, скорост*, швидк* рост* тріщин*,"
        "скорост* рост* трещин*",
        "V",
    ),
    "K": Words(
        ("stress intensity",),
        "stress intensity, stress intensity factor, sif, spannungsintensität, spannungsintensitätsfaktor,"
        "facteur d intensité de contrainte*, кін, кин, коеф* інтенсивн* напруж*, коэф* интенсивн* напряж*",
        "K, dK, KI, KII, KIII",
    ),
    "lam": Words(
        ("number",),
        "lambda, lam, alpha, a/W, l/b, a/b, a/t, a/D, relative length, relative crack length,"
        "longueur relative, longueur de fissure relative, normali* crack length, crack length ratio,"
        "relative risslänge, відносн* довжин*, относительн* длин*, відносн* довжин* тріщин*,"
        "относительн* длин* трещин*",
        "λ, α",
    ),
    "Y": Words(
        ("number",),
        "beta, geometry factor, geometry function, shape factor, geometriefaktor, geometriefunktion,"
        "correction factor, korrekturfaktor, korrekturfunktion, K/K 0, поправ* функц*, геометр* фактор*",
        "Y, YI, YII, β, F",
    ),
    "scale": Words(
        ("number",),
        "scale, scaling, scaled by, factor, load factor, multiplier, multiply by, multiplied by, faktor,"
        "multiplication factor, lastfaktor, skalierung, maßstab, multiplikator, facteur, échelle,"
        "multiplicateur, множник*, множител*, масштаб*, масштаб* коеф*, масштаб* коэф*",
        "KP",
    ),
    "temperature": Words(("temperature",), "temperature, temp, temperatur, температур*", "T, θ"),
    "time": Words(
        ("time",),
        "time, timestamp, date, duration, seconds, minutes, hours, zeit, datum, dauer, temps, час, часу,"
        "время, времени, дата, тривал*, длительн*",
        "t, u",
    ),
    "frequency": Words(("frequency",), "frequency, freq, frequenz, частот*", "f"),
    "strain": Words(("number",), "strain, back face strain, bfs, dehnung, eps, epsilon, деформац*", "ε"),
    "displacement": Words(
        ("length",),
        "displacement, disp, displ, extension, extensometer, elongation, position, stroke, travel,"
        "deflection, lvdt, cod, cmod, ctod, lld, opening, crack opening, crack mouth opening,"
        "déplacement, ouverture, load line displacement, weg, verschiebung, verlängerung, aufweitung,"
        "rissöffnung, rissaufweitung, переміщен*, перемещен*, розкрит*, раскрыт*, розкрит* тріщин*,"
        "раскрыт* трещин*, видовжен*, удлинен*, хід, ход, прогин*, прогиб*",
        "v, s, u, δ",
    ),
    "voltage": Words(
        ("voltage",),
        "voltage, potential, potential drop, pd, dcpd, acpd, vpd, V/V 0, U/U 0, потенц*, напруга,"
        f"spannung, напряжен*, potentiel, {_PER_CURRENT}, {_PER_REFERENCE}",
        "V, U",
    ),
    "current": Words(
        ("current",), "current, amperage, strom, stromstärke, courant, струм*, сил* струму, ток, сил* тока"
    ),
    "friction": Words(
        ("number",),
        "friction, friction coefficient, coefficient of friction, mu, reibwert, reibungszahl,"
        "reibungskoeffizient, reibung, frottement, coefficient de frottement, терт*, трени*, коеф* терт*,"
        "коэф* трен*",
        "f, μ",
    ),
    "angle": Words(("angle",), "angle, rotation, phase, winkel, кут, угол"),
    "condition": Words(
        ("stress", "number", "length"),
        "ligament, ligament length, humidity, rh, gauge factor, gage factor, stiffness, energy, speed,"
        "velocity, strain rate, load rate, loading rate, work, acceleration, accel, damage, EvB/P, BEv/P,"
        "arbeit, beschleunigung, schädigung, feuchte, feuchtigkeit, steifigkeit, energie, вологіст*,"
        "влажност*, жорстк*, жестк*",
    ),
    "width": Words(("length",), "width, wide, breite, largeur, ширин*", "W"),
    "thickness": Words(
        ("length",), "thickness, thick, thk, dicke, épaisseur, товщин*, толщин*", "B, B n, B net, t"
    ),
    "height": Words(("length",), "height, höhe, hauteur, висот*, высот*"),
    "diameter": Words(("length",), "diameter, dia, durchmesser, diamètre, діаметр*, диаметр*"),
    "span": Words(("length",), "span, support span, stützweite, auflagerabstand, portée, проліт, пролет"),
    "grooves": Words(
        ("length", "number"),
        "side groov*, side groov* depth, seitenkerb*, rainure* latérale*, бічн* канавк*, боков* канавк*",
    ),
    "first size": Words(
        ("length",),
        "a 0, l 0, initial crack, initial crack length, initial crack size, anfangsrisslänge,"
        "longueur initiale, початков* довжин* тріщин*, начальн* длин* трещин*",
    ),
    "dimension": Words(
        ("length",), "area, gauge length, gage length, specimen length, notch length, messlänge"
    ),
    "modulus": Words(
        ("stress",),
        "modulus, young s modulus, young modulus, elastic modulus, modulus of elasticity, modul, module,"
        "elastizitätsmodul, module d young, модул*, модул* пружн*, модул* упруг*, модул* юнга",
        "E",
    ),
    "poisson": Words(
        ("number",),
        "poisson, poisson s ratio, poisson ratio, querkontraktionszahl, coefficient de poisson,"
        "коеф* пуассон*, коэф* пуассон*",
        "ν, nu",
    ),
    "specimen": Words(
        (),
        "specimen, sample, test, coupon, name, probe, proben, versuch, éprouvette, essai, зразок, зразк*,"
        "образ*",
    ),
    "stage": Words(
        (),
        f"{_BLOCK}, stage, step, load step, load block, load case, lastfall, stufe, laststufe, schritt,"
        "етап*, этап*, ступ*",
    ),
    "blocks": Words(("number",), f"{_BLOCK}, blocks, blöcke, блоки, блоків, блоков"),
    "count": Words(
        ("cycles",),
        "count, counts, counter, repeat, repeats, reps, repetitions, occurrences, anzahl, zahl, zähler,"
        "nombre, nb, häufigkeit, wiederholungen, кількіст*, количеств*, число, повтор*",
    ),
    "signal": Words(
        ("number",),
        "value, values, signal, level, wert, niveau, значенн*, значени*, сигнал*, рівень, уровень",
    ),
    "index": Words(
        (),
        "index, idx, row, line, point, points, scan, reading, record, id, no, nr, num, number, unnamed,"
        "nummer, punkt, zeile, номер*, точк*, п/п, з/п",
        "i",
    ),
    "valid": Words((), "valid, validity, is valid, gültig*, gueltig*, дійсн*, действит*, валід*, валид*"),
    "note": Words(
        (),
        "note, notes, comment, comments, remark, remarks, status, flag, flags, bemerkung,"
        "start, end, kommentar, примітк*, примечан*, коментар*, комментар*",
    ),
}

DIMENSIONS = frozenset({"width", "thickness", "height", "diameter", "span", "first size", "dimension"})
"""The lengths that stay as they are while the crack grows."""

WEAK = ("specimen", "stage", "blocks", "count", "signal", "index", "friction", "current")
"""Quantities whose words also qualify others, as in "test time". Among themselves the first one wins."""

QUALIFIERS = {
    "max": "max, maximum, maxima, maximal, maximale, maximaler, peak, peaks, high, highest, upper, top,"
    "hi, oben, ober, obere, oberer, höchst, spitzen, макс*, найбільш*, наибольш*, верхн*, пік, піков*,"
    "пик, пиков*, Po, Fo, So, σo",
    "min": "min, minimum, minima, minimal, minimale, minimaler, valley, valleys, trough, low, lowest, lower,"
    "lo, bottom, unten, unter, untere, unterer, мін, мінім*, мин, миним*, найменш*, наименьш*, нижн*,"
    "Pu, Fu, Su, σu",
    "range": f"{_GROWTH}, range, delta, Δ, increment, peak to peak, pk pk, p p, double amplitude,"
    "étendue, schwingbreite, doppelamplitude, zuwachs, розмах*, размах*, приріст, прирост, приращен*, dP,"
    "dF, dS, dK, Sr, da, dl, dN",
    "amplitude": "amplitude, amp, ampl, alternating, alt, ausschlag, амплітуд*, амплитуд*, Pa, Fa, Ma, Sa,"
    "σa, τa",
    "mean": "mean, average, avg, moyen, moyenne, mittel, mittlere, середн*, средн*, Pm, Fm, Sm, σm, τm",
    "reference": "reference, ref, referenz, vergleichs, опорн*, еталон*, эталон*",
    "command": "command, cmd, setpoint, set point, demand, target, soll, задан*",
    "derived": "log, log 10, lg, ln, error, err, uncertainty, stdev, standard deviation, erreur,"
    "incertitude, unsicherheit, deviation, sd, std, rms, eff, effective, closure,"
    "op, cl, th, threshold, limit, fit, fitted, predicted, precrack, to failure, from notch, fehler,"
    "life, lebensdauer, довговічн*, долговечн*, abweichung, effektiv, похибк*, погрешн*, ефектив*, эффектив*",
}
"""What makes a column something other than its quantity itself."""

TRAITS = {
    "double": "half cycles, segment, segments, reversal, reversals, halbzyklen, полуцикл*, півцикл*,"
    "напівцикл*, tip to tip",
    "half": "half, semi, halb, halbe, пів, напів, полу, половин*",
    "total": "total, sum, summe, всього, разом, всего, итого, сума, сумма, full, whole, overall, gesamt,"
    "gesamte, повн*, полн*, загальн*, общ*, сумарн*, суммарн*",
    "running": "cycle, zyklus, цикл, cumulative, cumulated, accumulated, cum, elapsed, running, kumuliert,"
    "kumulierte, summen, напрацюван*, наработк*, накопич*, накоплен*",
    "fracture": "fracture, failure, critical, ultimate, bruch, руйнів*, руйнуван*, разруш*, критич*, Pc,"
    "Fc, PQ, Mc",
    "pressing": "normal, pressing, clamping, press, anpress, притиск*, прижим*, нормальн*, PN, FN",
    "sliding": "sliding, slide, slip, shear, tangential, friction, reib, reibung, gleit, schub, зсув*,"
    "сдвиг*, терт*, трени*, дотичн*, касательн*, FT, FR, Ff",
    "face": "left, right, front, back, rear, links, rechts, vorn, vorne, hinten, лів*, лев*, прав*",
    "net": "net, net section, netto, nette, нетто, B n, B net",
    "first": "initial, anfangs, initiale, початков*, начальн*",
    "per current": f"{_PER_CURRENT}, {_PER_REFERENCE}",
    "per reference": _PER_REFERENCE,
    "mouth": "cmod, mouth, crack mouth, crack mouth opening, front face, stirnseite, stirnfläche, bouche,"
    "face avant, торц*, торец*",
    "load line": "ll, lld, lpd, load line, load line displacement, load point, lastlinie, kraftlinie,"
    "lastangriffslinie, ligne de charge, ліні* навантаж*, ліні* сил*, лини* нагруж*, лини* нагруз*,"
    "лини* сил*",
    "clip": "cod, clip, extensometer, opening, crack opening, rissöffnung, aufweitung, rissaufweitung,"
    "ouverture, розкрит*, раскрыт*, розкрит* тріщин*, раскрыт* трещин*",
    "": "of, the, at, on, per, unit, abs, physical, integer, bending, tension, axial, applied, actual,"
    "measured, nominal, gross, remote, engineering, tensile, standard, feedback, channel, ch,"
    "cell, actuator, crosshead, machine, gauge, gage, fatigue, optical, visual, corrected,"
    "side, surface, history, sequence, spectrum, der, des, ist, prüf, mess, nenn, zug, brutto,"
    "kanal, kolben, traversen, gemessen, gemessene, optisch, осьов*, осев*, de, du, la,"
    "виміря*, измерен*, номінальн*, номинальн*, втомн*, усталостн*, канал, при, від, от, einheit",
}
"""What describes a column and leaves it what it is. The last are words that say nothing."""

OTHER_THINGS = (
    "precrack*, pre crack*, notch*, groove*, slot*, pin, pins, hole*, grip*, coating*, weld*, wire*, lead*,"
    "cell, capacity, machine, full scale, alarm*, trip, yield*, ultimate, strength, fracture, failure,"
    "safety, concentration, aspect, anneal*, temper, tempering, treatment, ambient, kerb*, anriss*,"
    "anschwing*, bohrung*, entaille, préfissur*, надріз*, надрез*, канавк*, отвор*, отверст*, відпуск*,"
    "отпуск*, попередн*, предварит*"
)
"""Words by which a note is not about the specimen or its test, as in "notch width" and "precrack Pmax"."""

BODIES = (
    "specimen, sample, plate, sheet, panel, bar, wall, outside, outer, blech, platten, tôle, пластин*, лист*"
)
"""Words for the specimen itself, as in "plate thickness"."""
