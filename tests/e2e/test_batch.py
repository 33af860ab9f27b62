"""Lots."""

from harness import Case

BATCH = ("batch", "--station", "sim", "--model", "M215HW03", "--lot", "L1", "--only", "luminance", "--serials")


class Batch(Case):
    def test_serials_from_a_spreadsheet(self):
        self.write("s.csv", "Order 17;\r\n\r\nNo;Serial Number\r\n1;0012\r\n2; 0013 \r\n", "utf-16")
        self.assertEqual([run["serial"] for run in self.lines(*BATCH, "s.csv")], ["0012", "0013"])

    def test_serials_from_a_pipe_and_the_highest_status(self):
        runs = self.lines(*BATCH, "-", "--defect", "dim", stdin="A\r\n\r\nB\rC", status=1)
        self.assertEqual([(run["serial"], run["verdict"]) for run in runs], [("A", "FAIL"), ("B", "FAIL"), ("C", "FAIL")])
