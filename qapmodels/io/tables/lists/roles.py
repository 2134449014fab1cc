"""The roles that each kind of list has, and the headings that each role goes by.

A heading matches by whole words, in the singular or the plural. "per period" stands for "per week",
"/day", "annual" and the like, and "per thing" for any other denominator.
"""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Role:
    """``weak`` headings count only if no column has one of the role's ``headings``."""

    name: str
    headings: str
    weak: str = ""
    holds: Literal["numbers", "text", "any"] = "any"


IGNORE, REMARK, OTHER = "ignore", "remark", "other"
PLAIN_WORDS = "id, no, nr, num, number, code, name, index, line, row, ref, key, #"
"""Beside any other known word, these say nothing. Alone, they head a column that is left out."""

_TIMES = "time, duration, hour, hr, h, minute, min, second, sec, s, zeit, dauer, temps"
_LENGTHS = "length, len, distance, dist, lange, entfernung, abstand, longueur, distancia"
_METRES = "metre, meter, m, km, cm, mm, feet, foot, ft, yard, mile"
_AMOUNTS = (
    "volume, vol, flow, trip, load, amount, count, frequency, freq, qty, quantity, demand, units, "
    "piece, pcs, pallet, batch, lot, production, output, throughput, traffic, moves, movement, "
    "transfer, transport, visit, bandwidth, parts, jobs, orders, items, patients, menge, anzahl, "
    "stuck, stuckzahl, bedarf, quantite, cantidad, viaje, flux, sales, forecast, eau, "
    "times per period, part per period, "
    "unit per period, job per period, order per period, item per period, product per period"
)
_PRICES = "cost, price, rate, tariff, kosten, preis, cout, prix, coste, costo, precio"
_PRODUCTS = (
    "product, part, job, order, sku, item, article, material, model, patient, produkt, teil, "
    "artikel, auftrag, produit, producto, route id, route no, route number, route code, "
    "route name, routing id, routing no, routing number, invoice, basket, transaction"
)
_FACILITIES = (
    "facility, facilities, department, dept, machine, station, workstation, work center, "
    "work centre, workcenter, workcentre, wc, resource, equipment, activity, abteilung, maschine, "
    "arbeitsplatz, poste, maquina, work ctr, wrk ctr"
)
_LOCATIONS = "location, loc, room, bay, site, slot, place, spot, raum, ort, standort"
_STEPS = "step, op, operation, stage, stop, process, oper, opr, schritt, arbeitsgang, etape, paso"
_ROUTES = "route, routing, sequence, seq, path, folge, reihenfolge, ablauf, gamme, ruta"
ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth"

_UNIT = Role("unit", "unit, uom, period, per, einheit, unite", holds="text")
_COMMON = (
    Role(REMARK, "note, comment, remark, reason, why, bemerkung, kommentar, remarque"),
    Role(
        OTHER,
        "description, desc, date, year, month, family, class, category, group, "
        "mode, owner, author, shift, width, breite, area, size, depth, setup, cost center, "
        "cost centre, cost code, account, kostenstelle, colour, color, priority",
    ),
)
_ENDS = (
    Role(
        "from",
        "from, source, src, origin, start, sender, sending, issuing, producer, tail, "
        "de, depart, origine, von, quelle, startort, absender, desde, origen",
    ),
    Role(
        "to",
        "to, target, destination, dest, dst, receiver, receiving, consumer, sink, head, vers, "
        "arrivee, nach, ziel, zielort, senke, empfanger, hasta, destino",
    ),
    Role("end", "", f"end, node, point, junction, a, b, i, j, u, v, {_FACILITIES}, {_LOCATIONS}"),
    Role("product", _PRODUCTS),
    Role("partner", "supplier, customer"),
)
_RATING = Role("rating", "rating, closeness, letter, rel, relation, relationship", holds="text")
_TOTALS = "total cost, cost total, extended cost, fixed cost, cost per period, total price"

FLOWS = (
    *_ENDS,
    Role(
        "volume", f"{_AMOUNTS}, weight, value", f"n, w, number, kg, {_LENGTHS}, {_TIMES}", "numbers"
    ),
    Role("unit cost", _PRICES, holds="numbers"),
    Role("total", _TOTALS, "total, sum", "numbers"),
    Role("step", f"{_STEPS}, {_ROUTES}"),
    _RATING,
    _UNIT,
    *_COMMON,
)
DISTANCES = (
    *_ENDS,
    Role("length", _LENGTHS, f"{_METRES}, {_TIMES}, {_PRICES}, weight, value, d", "numbers"),
    _UNIT,
    *_COMMON,
)
CORRIDORS = (
    *_ENDS,
    Role("length", f"{_LENGTHS}, {_METRES}", f"{_TIMES}, {_PRICES}, weight, value", "numbers"),
    Role("one way", "one way, oneway, 1 way, directed, unidirectional, direction, dir, einbahn"),
    Role("two way", "two way, twoway, both way, both direction, bidirectional, reversible"),
    Role(OTHER, "corridor, aisle, segment, height"),
    _UNIT,
    *_COMMON,
)
UNIT_COSTS = (*_ENDS, Role("unit cost", _PRICES, "value, weight", "numbers"), _UNIT, *_COMMON)
LINEAR_COSTS = (
    Role("facility", f"{_FACILITIES}, from"),
    Role("location", f"{_LOCATIONS}, position, to"),
    Role("cost", f"{_PRICES}, rent", "value, weight, amount", "numbers"),
    *_COMMON,
)
ROUTINGS = (
    Role("product", _PRODUCTS),
    Role("route", _ROUTES),
    Role(
        "step",
        f"{_STEPS}, {ORDINALS.replace(' ', ', ')}",
        "start, via, end, last, final, st, nd, rd, th",
    ),
    Role("facility", _FACILITIES, _LOCATIONS),
    Role("order", "op seq, step seq, step order, op order, position, pos, rank", holds="numbers"),
    Role("volume", _AMOUNTS, "weight, value, n, rate, per period", "numbers"),
    Role(
        "batch size",
        "batch size, lot size, load size, batch qty, lot qty, losgrosse, order qty, "
        "order quantity, qty per thing, "
        "quantity per thing, unit per thing, part per thing, piece per thing, pcs per thing",
        holds="numbers",
    ),
    Role(OTHER, "customer, supplier"),
    Role(OTHER, f"{_TIMES}, cost, price, seconds, yield, scrap", holds="numbers"),
    _UNIT,
    *_COMMON,
)
COORDINATES = (
    Role("name", f"{_LOCATIONS}, label, name", f"{_FACILITIES}, point, node, key, id, no, code"),
    Role("x", "x, east, easting", "row", "numbers"),
    Role("y", "y, north, northing", "column, col", "numbers"),
    Role("z", "z", holds="numbers"),
    Role("height", "height, elevation", holds="numbers"),
    Role("floor", "floor, level, storey, etage, geschoss, planta"),
    Role("degrees", "lat, latitude, lon, lng, long, longitude"),
    _UNIT,
    *_COMMON,
)
RULES = (
    Role("rule", "rule, kind, type, constraint, restriction, regel"),
    Role("subject", f"{_FACILITIES}, who, subject", "a, b, first, second, other, from, to, name"),
    Role("place", f"{_LOCATIONS}, where"),
    Role("limit", f"{_LENGTHS}, value, limit, capacity, moves", "max, min, amount, count"),
    Role(OTHER, "rule no, rule number, rule id, rule #, rule name"),
    *_COMMON,
)
SCALE = (_RATING, Role("score", "score, value, weight, points", holds="numbers"), *_COMMON)

SHEETS = (
    Role("flow", "flow, trip, traffic, from to, weights, closeness, rel chart, materialfluss"),
    Role("routings", "routing, route"),
    Role("distance", "distance, dist, entfernung, entfernungen"),
    Role("coordinates", "coordinate, coord, xy"),
    Role("corridors", "corridor, aisle"),
    Role("rules", "rule, constraint, restriction, regeln, regle, regla"),
    Role(OTHER, "cost, note, old, backup, copy"),
)
"""What a workbook's sheet may be called, where none has a table's own name."""

_LISTS = (FLOWS, DISTANCES, CORRIDORS, LINEAR_COSTS, ROUTINGS, COORDINATES, RULES, SCALE)
_NOT_TO_CHOOSE = (REMARK, OTHER, "end", "partner", "degrees", "height", "floor")
ROLE_NAMES = (
    *dict.fromkeys(r.name for roles in _LISTS for r in roles if r.name not in _NOT_TO_CHOOSE),
    IGNORE,
)
