import re
import unittest

import numpy as np

from support import CASES, ROOT, WINE, Case, lines_of, moment, records_in, symmetrized

TEXT = WINE.read_text()
HEADER, *ROWS = TEXT.splitlines()
SAMPLES = np.loadtxt(WINE, delimiter=",", skiprows=1)
EXPECTED = np.load(CASES / "wine-3.npy")
OPTIONS = ["--moment", 3, "--standardize"]
GERMAN = TEXT.replace(",", ";").replace(".", ",")


def quoted(text, delimiter):
    return "\n".join(",".join(f'"{cell}"' for cell in line.split(delimiter)) for line in text.splitlines())


def with_column(name, cells):
    return "\n".join(f"{cell},{line}" for cell, line in zip([name, *cells], [HEADER, *ROWS]))


class Tables(Case):
    def test_as_spreadsheets_save_them(self):
        for name, content in {
            "clean": TEXT,
            "bom": TEXT.encode("utf-8-sig"),
            "crlf": TEXT.replace("\n", "\r\n"),
            "cr": TEXT.replace("\n", "\r"),
            "utf-16": TEXT.replace(",", "\t").encode("utf-16"),
            "cp1252": TEXT.replace("ash", "µ-Größe").encode("cp1252"),
            "decimal commas": GERMAN,
            "hint": "sep=;\n" + GERMAN,
            "tabs and commas": GERMAN.replace(";", "\t"),
            "quotes": quoted(TEXT, ","),
            "quoted commas": quoted(GERMAN, ";"),
            "spaces": TEXT.replace(",", "  "),
            "padded": TEXT.replace(",", ", "),
            "title": "Wines of Piedmont, 1991\n\n" + TEXT,
            "padded title": "Wines" + "," * 12 + "\n" + TEXT,
            "empty rows": TEXT.replace("\n", "\n" + "," * 12 + "\n\n"),
            "no header": "\n".join(ROWS),
            "title alone": "Wines\n" + "\n".join(ROWS),
            "fortran": TEXT.replace(",1065", ",1.065D+03"),
            "row labels of pandas": with_column("", range(178)),
            "row labels of R": with_column("", [f'"{k}"' for k in range(357, 1, -2)])[1:],
            "savetxt": "# " + TEXT,
            "trailing delimiter": TEXT.replace("\n", ",\n"),
            "two-line name": TEXT.replace("hue", '"hue,\n""raw"""'),
        }.items():
            with self.subTest(name=name):
                self.assert_close(self.read(self.write("wine.csv", content), *OPTIONS), EXPECTED)

    def test_what_needs_a_decision_is_named_with_its_option(self):
        for content, expected, option in [
            (with_column("grower", ["Rossi"] * 178), ['"grower"', "text"], ["--drop-columns", "grower"]),
            (with_column("", range(1, 357, 2))[1:], ["column 1", "row labels"], ["--drop-columns", "1"]),
            (with_column("k", range(178)), ["column 1", "row numbers"], ["--drop-columns", "k"]),
            (with_column("year", [1991] * 178), ['"year"', "constant"], ["--drop-columns", "year"]),
            (TEXT + ROWS[0].replace("1.71", ""), [":180:", '"malic_acid"', "missing"], ["--missing", "drop"]),
            (TEXT + "1,2,3", [":180:", "3 cells"], ["--missing", "drop"]),
            (GERMAN.replace(";1065", ";1.065"), [":2:", "1.065"], ["--thousands", "."]),
            (",".join(map(str, range(13))) + "\n" + "\n".join(ROWS), [":1:", "header"], ["--header", "yes"]),
        ]:
            with self.subTest(expected=expected):
                self.write("wine.csv", content)
                self.refused(["norm", "wine.csv", *OPTIONS], "wine.csv", *expected, option[0])
                self.assert_close(self.read("wine.csv", *OPTIONS, *option), EXPECTED)

    def test_nothing_is_guessed_or_dropped_in_silence(self):
        self.refused(["norm", WINE], "--moment")
        self.refused(["norm", self.write("t.csv", "a;b\n1,234;5\n2,500;7"), "--moment", 1], "--decimal")
        self.refused(["norm", self.write("t.csv", "length\n1,5\n2,25\n7,5"), "--moment", 1], "--decimal")
        self.refused(["norm", self.write("t.csv", "1.5,oops\n2.5,3\n4,1"), "--moment", 1], ":1:", "oops")
        self.refused(["norm", self.write("t.csv", 'a,b\n1,5\n"2,3\n4,1'), "--moment", 1], ":3:", "quote")
        self.assertIn("title", self.srank("norm", self.write("t.csv", "Wines\n" + TEXT), *OPTIONS).stderr)
        self.assertIn(
            "dropped 1 of 3",
            self.srank("norm", self.write("t.csv", "1,NA\n2,3\n4,1"), "--moment", 1, "--missing", "drop").stderr,
        )
        self.assert_close(self.read("t.csv", "--moment", 1, "--missing", "mean"), [7 / 3, 2])
        self.assertIn("constant", self.srank("norm", self.write("t.csv", "1,5\n1,3\n1,9"), "--moment", 1).stderr)

    def test_columns_by_name_number_and_range(self):
        words = [WINE, "--moment", 5, "--columns", "hue,1-3", "--drop-columns", "2"]
        self.assert_close(self.read(*words), moment(SAMPLES[:, [10, 0, 2]], 5))
        self.assertEqual(self.json("norm", *words)["variables"], ["hue", "alcohol", "ash"])
        self.refused(["norm", WINE, "--moment", 2, "--columns", "alcohl"], 'did you mean "alcohol"')

    def test_cumulants(self):
        samples = SAMPLES[:, :4]
        centred = samples - samples.mean(0)
        covariance = moment(centred, 2)
        fourth = moment(centred, 4) - 3 * symmetrized(np.multiply.outer(covariance, covariance))
        file = self.write("samples.npy", np.asfortranarray(samples))
        for d, expected in enumerate([samples.mean(0), covariance, moment(centred, 3), fourth], 1):
            self.assert_close(self.read(file, "--cumulant", d), expected, 1e-12)
        self.assert_close(self.read(file, "--moment", 3, "--center"), moment(centred, 3), 1e-12)
        self.assert_close(self.read(file, "--moment", 2, "--whiten"), np.eye(4))
        values, vectors = np.linalg.eigh(covariance)
        white = centred @ (vectors / np.sqrt(values)) @ vectors.T
        isotropic = 3 * symmetrized(np.multiply.outer(np.eye(4), np.eye(4)))
        self.assert_close(self.read(file, "--cumulant", 4, "--whiten"), moment(white, 4) - isotropic, 1e-10)

    def test_independent_sources_give_back_their_mixing_directions(self):
        self.srank("run", ROOT / "experiments/ica.yaml", "epsilon=0.15", "--out", "out", "--no-report")
        mixing = np.loadtxt(ROOT / "experiments/data/mixing.csv", delimiter=",", skiprows=1)
        for record in records_in(self.dir / "out"):
            self.assertEqual(record["rank"], 4)
            cosines = np.abs(np.array(record["directions"]) @ mixing / np.linalg.norm(mixing, axis=0))
            self.assertGreater(cosines.max(axis=0).min(), 0.995)


class Whitening(Case):
    """A direction that holds only rounding must not become one of the tensor's."""

    WORDS = ["t.csv", "--moment", 4, "--whiten"]

    def save(self, samples, digits):
        self.write("t.csv", lines_of([[digits % number for number in row] for row in samples], ","))

    @staticmethod
    def white_norm(samples, directions):
        white = np.linalg.svd(samples - samples.mean(0), full_matrices=False)[0][:, :directions]
        return np.sqrt(((white @ white.T) ** 4).sum()) * len(samples)

    def test_dependence_at_any_precision_and_scale(self):
        random = np.random.default_rng(0)
        mixed = 10.0 ** np.arange(-9, 9, 3)
        for digits, scales in [("%.0f", 300), ("%.2f", 3), ("%.6f", 1), ("%.5g", mixed), ("%r", 1)]:
            for real, kind in [(5, np.float32), (2, float)]:
                with self.subTest(digits=digits, real=real):
                    exact = random.laplace(size=(90, real)) @ np.linalg.qr(random.standard_normal((6, real)))[0].T
                    self.save((exact * scales).astype(kind).tolist(), digits)
                    message = self.srank("norm", *self.WORDS, "--columns", "1-6", status=2).stderr
                    option = re.search(rf"(--drop-columns \S+) keeps the {real} directions", message)[1]
                    found = self.json("norm", *self.WORDS, *option.split())
                    self.assertEqual(found["n"], real)
                    self.assertAlmostEqual(found["value"] / self.white_norm(exact, real), 1, delta=0.01)

    def test_thin_or_coarse_data_is_no_rounding(self):
        random = np.random.default_rng(1)
        common = random.standard_normal((200, 1))
        for samples, digits in [
            (common + 1e-3 * random.standard_normal((200, 4)), "%.4f"),
            (random.random((200, 6)) < 0.05, "%d"),
            (np.clip(3 + common + 0.3 * random.standard_normal((200, 5)), 1, 5).round(), "%d"),
            *((random.integers(0, 100, (5, 3)), "%d") for _ in range(20)),
        ]:
            self.save(samples, digits)
            expected = self.white_norm(np.loadtxt(self.dir / "t.csv", delimiter=","), samples.shape[1])
            self.assertAlmostEqual(self.json("norm", *self.WORDS)["value"] / expected, 1, delta=1e-8)


class Labels(Case):
    """What is no data never becomes data unnoticed, and what is data stays."""

    DATA = np.round(np.random.default_rng(0).standard_normal((14, 3)), 3)

    def table(self, labels, name="when", delimiter=","):
        rows = [[label, *row] for label, row in zip(labels, self.DATA)]
        return self.write("t.csv", lines_of([[name, "a", "b", "c"], *rows], delimiter))

    def test_dates_written_as_numbers(self):
        months = [(2000 + k // 12, k % 12 + 1) for k in range(5, 19)]
        for kind, labels in [
            ("YYYYMM", [100 * year + month for year, month in months]),
            ("YYYYMM", [100 * year + month for year, month in months[::2] * 2]),
            ("YYYYMMDD", [10_000 * year + 100 * month + 28 for year, month in reversed(months)]),
            ("YYYYMMDDhhmm", [200101310000 + 100 * hour + 30 for hour in range(14)]),
            ("YYMMDD", [900_028 + 100 * month for _, month in months]),
            ("DDMMYYYY", [28_000_000 + 10_000 * month + year for year, month in months]),
            ("YYYYQ", [10 * (1990 + k // 4) + k % 4 + 1 for k in range(14)]),
            ("years", [1950 + 5 * (k // 2) for k in range(14)]),
            ("years", [round(year + month / 12, 3) for year, month in months]),
            ("Unix", [1_600_000_000 + 86_400 * (k + 2 * (k // 5)) for k in range(14)]),
            ("spreadsheet", [36_922 + round(30.4 * k) for k in range(14)]),
        ]:
            with self.subTest(kind=kind):
                self.refused(["norm", self.table(labels), "--moment", 2], kind, "--drop-columns when")
        self.refused(["norm", self.table([3, 1, 2] * 5, "Month"), "--moment", 2], "dates")
        self.refused(["norm", self.table([7, 7, 3] * 5, "fund_id"), "--moment", 2], "row numbers")
        self.refused(["norm", self.write("t.csv", "a,,b\n1.5,0,2\n2.5,3,7\n0.5,4,1"), "--moment", 2], "row labels")
        sparse = self.table([k * k for k in range(14)])
        self.assertIn("row labels", self.srank("norm", sparse, "--moment", 2).stderr)

    def test_headers_of_numbers(self):
        for names in ([400, 402, 404], [7157, 1956, 672], [400.5, 401.0, 401.5], [2020, 2010, 1995]):
            self.refused(["norm", self.write("t.csv", lines_of([names, *self.DATA], ",")), "--moment", 2], "--header")
        self.write("t.csv", lines_of([[0.25, 0.5, 1.5, 2.5, 7.5], *np.c_[self.DATA, self.DATA[::-1, :2]]], ","))
        self.assertIn("--header yes", self.srank("norm", "t.csv", "--moment", 2).stderr)

    def test_last_rows_of_totals_and_means(self):
        for delimiter in (",", "\t"):
            for summary in ([self.DATA.sum(0)], [self.DATA.mean(0)], [self.DATA.mean(0), self.DATA.std(0)]):
                self.write("t.csv", lines_of([*self.DATA, *np.round(summary, 3)], delimiter))
                self.refused(["norm", "t.csv", "--moment", 2], ":15:", f"--footer {len(summary)} ")
        counts = [[3, 5], [1, 8], [4, 2], [6, 6], [2, 9]]
        self.refused(["norm", self.write("t.csv", lines_of([*counts, [16, 30]], ",")), "--moment", 2], "--footer 1")
        for label in ("Grand Total", "MEAN:", "Summe"):
            self.refused(["norm", self.table([*"abcdefghijklm", label]), "--moment", 2], label, "--footer 1")
        self.table([*"abcdef", "Total", *"ghijklm"])
        self.assertIn('line 8 ', self.srank("norm", "t.csv", "--moment", 2, "--drop-columns", "when").stderr)

    def test_columns_that_start_late(self):
        for waiting in (2, 300):
            values = np.round(np.random.default_rng(1).standard_normal((waiting + 9, 5)), 3).astype(object)
            values[:waiting, 1:] = ""
            values[: waiting // 2, 0] = ""
            rows = [[f"2001-{day:03}", *row] for day, row in enumerate(values)]
            for head in ([], [["date", *"abcde"]], [["Funds, 2001"], ["date", *"abcde"]]):
                with self.subTest(waiting=waiting, head=head):
                    self.write("t.csv", lines_of(head + rows, ","))
                    self.refused(["norm", "t.csv", "--moment", 2, "--columns", 2], f":{len(head) + 1}:", "missing")
                    words = ["t.csv", "--moment", 2, "--missing", "drop"]
                    self.assert_close(self.read(*words, "--columns", 2), moment(values[waiting // 2:, :1], 2))
                    self.assert_close(self.read(*words, "--drop-columns", 1), moment(values[waiting:], 2))

    def test_a_comment_of_a_few_words_costs_no_column(self):
        self.assert_close(self.read(self.write("t.txt", "# counts\n1 5 2\n4 3 3\n7 1 1"), "--moment", 1), [4, 3, 2])

    def test_an_early_sample_with_a_stray_word_is_no_title(self):
        text = "date,a,b,c\n2001-01,n.d.,,\n2001-02,1.5,,\n2001-03,2.5,1,3\n2001-04,0.5,7,2\n"
        self.refused(["norm", self.write("t.csv", text), "--moment", 2, "--columns", "a"], ":2:", "n.d.")

    def test_a_spreadsheet_s_errors_are_missing(self):
        for error in ("#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A N/A", "#WERT!", "Err:502"):
            self.write("t.csv", f"{error},9\n2,3\n4,{error}\n6,1\n")
            self.refused(["norm", "t.csv", "--moment", 1], ":1:", "missing")
            self.assert_close(self.read("t.csv", "--moment", 1, "--missing", "drop"), [4, 2])
        self.assertIn("-99.99", self.srank("norm", self.write("t.csv", "1.5,2\n-99.99,1"), "--moment", 1).stderr)

    def test_names_that_are_numbers(self):
        self.write("t.csv", lines_of([["", 0, 1, 2], *([k, *row] for k, row in enumerate(self.DATA))], ","))
        for columns, kept in [("0,2", [0, 2]), ("name:1,position:2", [1, 0]), ("3-4", [1, 2]), ("4", [2])]:
            self.assert_close(self.read("t.csv", "--moment", 2, "--columns", columns), moment(self.DATA[:, kept], 2))
        for words in (["--columns", "1,2"], ["--columns", "2,4"], ["--drop-columns", "2"]):
            self.refused(["norm", "t.csv", "--moment", 2, *words], "name:", "position:")
        self.assertIn("no range of names", self.srank("norm", "t.csv", "--moment", 2, "--columns", "1-2").stderr)

    def test_ordinary_tables_are_read_with_no_question(self):
        random = np.random.default_rng(2)
        draws = [
            lambda shape: np.round(random.standard_normal(shape), random.integers(1, 7)),
            lambda shape: np.round(random.lognormal(8, 2, shape)).astype(int),
            lambda shape: random.poisson(0.3, shape),
            lambda shape: random.integers(0, 100, shape),
            lambda shape: np.round(random.standard_normal((shape[0], 1)) + 0.01 * random.standard_normal(shape), 1),
            lambda shape: np.round(np.cumsum(random.random(shape), axis=0), 2),
        ]
        for draw in draws * 20:
            values = draw((random.integers(3, 60), random.integers(1, 8)))
            self.write("t.csv", lines_of(values, ","))
            self.assert_close(self.read("t.csv", "--moment", 2), moment(values, 2))


if __name__ == "__main__":
    unittest.main()
