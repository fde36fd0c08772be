import unittest

import numpy as np

from support import CASES, ROOT, WINE, Case, powers, records_in, symmetrized

TEXT = WINE.read_text()
HEADER, *ROWS = TEXT.splitlines()
SAMPLES = np.loadtxt(WINE, delimiter=",", skiprows=1)
EXPECTED = np.load(CASES / "wine-3.npy")
OPTIONS = ["--moment", 3, "--standardize"]
GERMAN = TEXT.replace(",", ";").replace(".", ",")


def moment(samples, d):
    return powers(np.full(len(samples), 1 / len(samples)), samples, d)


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
            "savetxt": "# " + TEXT,
            "trailing delimiter": TEXT.replace("\n", ",\n"),
            "two-line name": TEXT.replace("hue", '"hue,\n""raw"""'),
        }.items():
            with self.subTest(name=name):
                self.assert_close(self.read(self.write("wine.csv", content), *OPTIONS), EXPECTED)

    def test_what_needs_a_decision_is_named_with_its_option(self):
        numbered = with_column("", range(178))
        for content, expected, option in [
            (with_column("grower", ["Rossi"] * 178), ['"grower"', "text"], ["--drop-columns", "grower"]),
            (numbered, ["column 1", "row numbers"], ["--drop-columns", "1"]),
            (numbered[1:], ["column 1", "row numbers"], ["--drop-columns", "1"]),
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


if __name__ == "__main__":
    unittest.main()
