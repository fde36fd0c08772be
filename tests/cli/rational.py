"""Polynomials in exact arithmetic, as dictionaries from sorted index tuples to fractions, and their norms."""
import decimal
import itertools
import math
from collections import Counter, defaultdict
from decimal import Decimal
from fractions import Fraction

decimal.setcontext(decimal.Context(prec=120, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX))


def root(number, power=2):
    number = Fraction(number)
    return (Decimal(number.numerator) / Decimal(number.denominator)) ** (Decimal(1) / power)


def monomials(n, d):
    return list(itertools.combinations_with_replacement(range(n), d))


def multiplicity(monomial):
    return math.factorial(len(monomial)) // math.prod(map(math.factorial, Counter(monomial).values()))


def product(left, right):
    result = defaultdict(Fraction)
    for (a, x), (b, y) in itertools.product(left.items(), right.items()):
        result[tuple(sorted(a + b))] += x * y
    return result


def value_of(monomial, point):
    return math.prod(Fraction(point[i]) ** count for i, count in Counter(monomial).items())


def polynomial_of(tensor):
    """Of the content of a tensor's JSON file, with each double taken as it is."""
    n, d = tensor["n"], tensor["d"]
    result = defaultdict(Fraction)
    listed = zip(map(lambda indices: tuple(sorted(indices)), tensor.get("indices", [])), tensor.get("values", []))
    for monomial, entry in itertools.chain(listed, zip(monomials(n, d), tensor.get("entries", []))):
        result[monomial] += Fraction(entry) * multiplicity(monomial)
    for weight, vector in zip(tensor.get("weights", []), tensor.get("vectors", [])):
        for monomial in monomials(n, d):
            result[monomial] += Fraction(weight) * multiplicity(monomial) * value_of(monomial, vector)
    for half in monomials(n, d // 2) if tensor.get("radial") else []:
        result[tuple(sorted(2 * half))] += Fraction(tensor["radial"]) * multiplicity(half)
    return result


def odd_factorial(k):
    """The mean of g^k for a standard normal g."""
    return 0 if k % 2 else math.prod(range(k - 1, 0, -2))


def hs_norm(polynomial):
    return root(sum(coefficient**2 / multiplicity(monomial) for monomial, coefficient in polynomial.items()))


def lr_norm(polynomial, n, d, r):
    """For r = 2 or 4."""
    power = product(polynomial, polynomial)
    power = power if r == 2 else product(power, power)
    mean = sum(c * math.prod(map(odd_factorial, Counter(monomial).values())) for monomial, c in power.items())
    return root(Fraction(mean) / math.prod(range(n, n + d * r, 2)), r)


def height(polynomial, d, point):
    """|f| in the direction of the point."""
    value = sum(coefficient * value_of(monomial, point) for monomial, coefficient in polynomial.items())
    return root(value**2 / sum(Fraction(x) ** 2 for x in point) ** d)
