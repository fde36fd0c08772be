"""Names in an input are used or refused: those of entries, and those of the columns of an edge table."""
import itertools
import unittest

import numpy as np

from support import DATA, ROUNDS, Case, adjacency, gaussian, lines_of, packed

NAMED = DATA / "named"


def csv(*rows):
    return lines_of(rows, ",")


class Samples(Case):
    def test_values_and_questions(self):
        for name, words, answer, value in [
            ("named-entries.csv", "--format packed --order 4", "", 2.150683),
            ("edge-table.csv", "--format edges", "", 7.615773),
            ("edge-table.csv", "--format edges --columns Source,Target", "", 6**0.5),
            ("padded-edges.csv", "--format edges --order 3 --header yes", "", 3.464102),
            ("counts-first.hgr", "--format edges", "--header yes", 2.828427),
            ("cokurtosis.csv", "", "--format comoment --order 4", 3.389514),
            ("percent-pi.txt", "", "", 4.457533),
            ("latex.txt", "", "", 2.5),
            ("matlab.txt", "", "", 5),
            ("maple.txt", "", "", 5),
        ]:
            with self.subTest(name=name):
                command = ["norm", NAMED / name, *words.split()]
                if answer:
                    self.refused(command, answer)
                self.assertAlmostEqual(self.json(*command, *answer.split())["value"], value, 6)

    def test_dependent_columns(self):
        command = ["norm", NAMED / "dependent-columns.csv", "--moment", 4, "--whiten"]
        self.refused(command, "last digits", "--drop-columns")
        self.assertAlmostEqual(self.json(*command, "--drop-columns", "oz")["value"], 9.7434, 3)

    def test_the_advice_on_force_constants_can_be_pasted(self):
        array = np.load(NAMED / "atoms-by-directions.npy")
        merged = array.transpose(0, 3, 1, 4, 2, 5).reshape(6, 6, 6)
        three_atoms = gaussian(9, 2)
        for array, expected in [
            (array, merged),
            (merged.reshape(2, 3, 2, 3, 2, 3), merged),
            (three_atoms.reshape(3, 3, 3, 3).transpose(0, 2, 1, 3), three_atoms),
        ]:
            advice = self.srank("norm", self.write("f.npy", array), status=2).stderr.split("NumPy's ")[1]
            self.assert_close(self.read(self.write("f.npy", eval(advice, {"array": array}))), expected)
        self.assertAlmostEqual(np.linalg.norm(merged), 27.164954, 6)


class Entries(Case):
    SPELLINGS = [
        lambda indices: "W" + "".join("xyz"[i] for i in indices),
        lambda indices: "C_" + "".join(str(i + 1) for i in indices) + " (GPa)",
        lambda indices: "".join(map(str, indices)),
        lambda indices: '"T[' + ", ".join(str(i + 9) for i in indices) + ']"',
        lambda indices: " - ".join(["ash", "birch", "cedar"][i] for i in indices),
    ]

    def test_packed_entries_in_any_order(self):
        random = np.random.default_rng(0)
        spellings = [*self.SPELLINGS, lambda indices: "m" + "".join(map(str, np.bincount(indices, minlength=n)))]
        for spell, (n, d) in itertools.product(spellings, [(2, 2), (3, 2), (3, 3), (2, 5), (3, 4)]):
            array = gaussian(n, d)
            tuples = random.permutation(list(itertools.combinations_with_replacement(range(n), d)))
            rows = [[spell(random.permutation(indices)), array[tuple(indices)]] for indices in tuples]
            for text in (csv(*zip(*rows)), csv(*rows), csv(["entry", "value"], *rows)):
                with self.subTest(text=text):
                    self.assert_close(self.read(self.write("f.csv", text), "--format", "packed", "--order", d), array)

    def test_a_name_that_is_missing_or_repeated(self):
        for names, *expected in [
            ("xx xy yy xz yz", "z,z"),
            ("xx yy zz", "x,y"),
            ("C11 C12 C21", '"C21"', '"C12"'),
            ("Dxx Dxy Dyy Dxz Dyz Dz", '"Dz"'),
            ("xxx xxy xyy yyy", "order 3, not 2"),
        ]:
            self.write("f.csv", csv(names.split(), np.arange(len(names.split())) + 0.5))
            self.refused(["norm", "f.csv", "--format", "packed", "--order", 2], *expected)

    def test_entries_that_are_in_order_stay_so(self):
        array = gaussian(5, 2)
        for names, is_used in [
            (["".join(pair) for pair in itertools.combinations_with_replacement("txyzw", 2)], True),
            ([f"V{k}" for k in range(1, 16)], False),
            ([f"c{k:02}" for k in range(1, 16)], False),
            ([*"abcdefghijklmno"], False),
        ]:
            words = [self.write("f.csv", csv(names, packed(array))), "--format", "packed", "--order", 2]
            self.assert_close(self.read(*words), array)
            self.assertEqual("do not spell" in self.srank("norm", *words).stderr, not is_used)

    def test_matrices_whose_columns_are_in_another_order(self):
        random = np.random.default_rng(1)
        for spell, d in itertools.product(self.SPELLINGS[::4], (3, 4)):
            array = gaussian(3, d)
            tuples = random.permutation(list(itertools.product(range(3), repeat=d - 1)))
            self.write("f.csv", csv(map(spell, tuples), *([row[tuple(own)] for own in tuples] for row in array)))
            self.assert_close(self.read("f.csv", "--format", "comoment"), array)
        self.assert_close(self.read(self.write("f.csv", ",q,p\np,2,1\nq,1,2"), "--format", "matrix"), [[1, 2], [2, 1]])

    def test_names_show_a_matrix(self):
        for text in (",p,q\np,1,2\nq,2,5", "p,q\n1.5,2\n2,5"):
            self.assertEqual(self.json("norm", self.write("f.csv", text))["variables"], ["p", "q"])
        self.refused(["norm", self.write("f.csv", "a,b,c\n1,2,3\n2,3,4\n3,4,5")], "--format edges", "--format matrix")


class EdgeTables(Case):
    EDGES = [(1, 2), (2, 3), (1, 3), (3, 4)]
    WEIGHTS = [3, 4, 2, 7]

    def test_as_programs_and_people_write_them(self):
        random = np.random.default_rng(0)
        for _ in range(60 * ROUNDS):
            labels = [range(5), ["", "Ann B", "Bo", "Cy", "Dë"]][random.integers(2)]
            delimiter = random.choice([",", ";", "\t", "|"])
            columns = {"Source": [labels[edge[0]] for edge in self.EDGES]}
            columns["Target"] = [labels[edge[1]] for edge in self.EDGES]
            is_weighted = random.random() < 0.7
            if is_weighted:
                extras = {"Type": ["Undirected"] * 4, "Id": range(4), "Label": [""] * 4}
                columns.update({name: cells for name, cells in extras.items() if random.random() < 0.4})
                columns["Weight"] = self.WEIGHTS
            rows = list(zip(*([name, *columns[name]] for name in random.permutation(list(columns)))))
            if random.random() < 0.3:
                rows = [(label, *row) for label, row in zip(["", *range(4)], rows)]
            above = random.choice(["", "Friends\n\n", "Survey, 2020\n", "# n: 4\n", f"Rows{delimiter}4\n"])
            text = above + lines_of(rows, delimiter)
            with self.subTest(text=text):
                expected = adjacency(4, self.EDGES, self.WEIGHTS if is_weighted else None)
                self.assert_close(self.read(self.write("f.csv", text), "--format", "edges"), expected)

    def test_other_layouts(self):
        plain, weighted = adjacency(3, self.EDGES[:2]), adjacency(3, self.EDGES[:2], [0.5, 4])
        for text, words, expected in [
            ("Edges\n1 2\n2 3", [], plain),
            ("Edges\n1 2\n2 3", ["--header", "yes"], plain),
            ("My edges\nann,bo\nbo,cy", [], plain),
            ('"from" "to"\n"1" "ann" "bo"\n"2" "bo" "cy"', [], plain),
            ("e\u0301,bo\nbo,ann\n\u00e9,bo", [], plain),
            ("1 2 0,5\n2 3 4", [], weighted),
            ("# source target weight\n1 2 1\n2 3 8", [], 2 * weighted),
            ("u,v,weight\n,,(kg)\n1,2,0.5\n2,3,4", [], weighted),
            ("a,b,weight\na,b,0.5\nb,c,4", [], weighted),
            ("a,b,c,weight\n1,2,0.5,\n1,2,3,9\n2,3,4,", ["--order", 2], weighted),
            ("a,b,c,weight\n1,2,,0.5\n1,2,3,9\n2,3,NA,4", ["--order", 2], weighted),
            ("a,b,c\n1,2,\n1,2,3.0\n2,3,", ["--order", 2], plain),
            ("u,v,w\n1,2,3", ["--order", 3], adjacency(3, [(1, 2, 3)])),
            ("1,2,3.0", ["--order", 3], adjacency(3, [(1, 2, 3)])),
            ("p,q,r\nann,bo,x\nbo,cy,y", ["--columns", "p,q"], plain),
            ("9,0.5,1,2\n9,4,2,3", ["--columns", "3,4,2"], weighted),
            ("a,b,0.5\nb,c,4\nd,a,NA", ["--missing", "drop"], weighted),
            ("a,b,0.5\nb,c,4\nTotal,,4.5", ["--footer", 1], weighted),
            ("ann,bo\nsum,bo", [], plain),
            ("3 4\n3 5\n4 5\n5 6", [], adjacency(6, [(3, 4), (3, 5), (4, 5), (5, 6)])),
            (np.array([[7, 1, 2], [7, 2, 3], [7, 9, 9]]), ["--drop-columns", 1, "--footer", 1], plain),
        ]:
            with self.subTest(text=text):
                file = self.write("f.npy" if isinstance(text, np.ndarray) else "f.txt", text)
                self.assert_close(self.read(file, "--format", "edges", *words), expected)

    def test_the_hub_of_a_star_is_a_vertex(self):
        star = adjacency(4, [(1, 4), (2, 4), (3, 4)], [2, 3, 5])
        for header, middle in [("leaf,hub,score", "z"), ("Source,Target,Type,Weight", "z,Directed")]:
            self.write("f.csv", f"{header}\na,{middle},2\nb,{middle},3\nc,{middle},5")
            self.assert_close(self.read("f.csv", "--format", "edges"), star)

    def test_what_gets_a_question(self):
        for text, *expected in [
            ("source,target,type\na,b,friend\nb,c,foe", '"type"', "--drop-columns type"),
            ("a,b,year\nann,bo,2019\nbo,cy,2020", '"year"'),
            ("gene1,gene2,assay,p\na,b,Y2H,0.5\nb,c,Y2H,1\na,c,Y2H,2", '"assay"'),
            ("a,b,Directed\nb,c,Directed", "column 3"),
            ("1,2,red\n2,3,blue", "column 3"),
            ("a,b,2020-01-01T10:00\nb,c,2020-01-02T11:00", "column 3"),
            ("4 9\n1 2\n2 3\n3 4\n1 5", ":1:", "--header yes"),
            ("4 4 3\n1 2 1\n2 3 1\n3 4 1", ":1:", "--header yes"),
            ("1 2 3\n2 3 4\n1 3 100000001", ":3:", "limit"),
            ("ann,bo,\nbo,cy,2\nann,cy,3", ":1:", "no weight"),
            ("ann,bo,about 3\nbo,cy,2\nann,cy,3", ":1:", "no weight"),
            ("a,b,0.5\nb,c,4\nTotal,,4.5", "Total", "--footer 1"),
            ("source,target", "no edge"),
        ]:
            with self.subTest(text=text):
                self.refused(["norm", self.write("f.csv", text), "--format", "edges"], *expected)

    def test_what_gets_a_note(self):
        for text, expected in [("ann bo\nbo ANN", '"ANN" and "ann"'), ("a,b\n#tag,b\nb,c", "skipped 1 comment")]:
            self.assertIn(expected, self.srank("norm", self.write("f.csv", text), "--format", "edges").stderr)


if __name__ == "__main__":
    unittest.main()
