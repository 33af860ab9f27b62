#include "tests/support/expect.h"
#include "tests/support/fixtures.h"

static void expect_second_row(const char *text, const char *name, double value) {
    g_autoptr(PbTable) table = table_of(text);
    g_autoptr(GError) error = NULL;
    double number = 0;
    pb_table_next(table);
    cr_assert(pb_table_next(table), "%s", text);
    cr_expect_str_eq(pb_table_cell(table, 0), name);
    cr_assert(pb_table_number(table, 1, "it", &number, &error), "%s", error->message);
    cr_expect_eq(number, value, "%s", text);
}

Test(table, finds_its_separator_and_decimal_mark) {
    expect_second_row("a,b\nx,1.5\n", "x", 1.5);
    expect_second_row("a;b\r\n\r\n;\r\nx;1,5\r\n", "x", 1.5);
    expect_second_row("a\tb\rx\t1,5", "x", 1.5);
    expect_second_row("sep=;\na;b\n x ;1,234\n", "x", 1.234);
    expect_second_row("a,b\n\"x,\"\"y\"\"\nz\",\"1,5\"\n", "x,\"y\"\nz", 1.5);
    expect_second_row("a,b\n21.5\",2\n", "21.5\"", 2);
}

Test(table, a_number_that_the_file_does_not_settle_is_named) {
    g_autoptr(PbTable) table = table_of("x,\"1,234\"\ny,2.5\n");
    g_autoptr(GError) error = NULL;
    double number = 0;
    pb_table_next(table);
    cr_expect_not(pb_table_number(table, 1, "Lv", &number, &error));
    expect_error(error, "t.csv:1: Lv \"1,234\" is ambiguous");
}

Test(table, an_open_quote_is_an_error_and_not_the_end) {
    g_autoptr(PbTable) table = table_of("a,b\n\"x,1\ny,2\n");
    g_autoptr(GError) error = NULL;
    while (pb_table_next(table))
        continue;
    cr_expect_not(pb_table_finish(table, &error));
    expect_error(error, "t.csv:2: a quote");
}

Test(table, too_many_lines_are_refused_before_any_is_read) {
    g_autoptr(GBytes) text = bytes_of("1\n2\n3\n");
    g_autoptr(GError) error = NULL;
    cr_expect_null(pb_table_new("t.csv", text, &(PbTableKind){100, 2}, &error));
    expect_error(error, "more than 2 lines");
}

static void expect_decoded(const char *text, const char *saved_as, const char *given,
                           guint warning_count) {
    size_t size = 0;
    char *saved = g_convert(text, -1, saved_as, "UTF-8", NULL, &size, NULL);
    g_autoptr(GBytes) raw = g_bytes_new_take(saved, size);
    g_autoptr(GPtrArray) warnings = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GBytes) decoded = pb_text_decode("t", raw, &(PbDecoding){given, warnings}, NULL);
    g_autoptr(GBytes) expected = bytes_of(text + (g_str_has_prefix(text, "\uFEFF") ? 3 : 0));
    cr_expect(decoded && g_bytes_equal(decoded, expected), "%s", saved_as);
    cr_expect_eq(warnings->len, warning_count, "%s", saved_as);
}

Test(table, every_encoding_gives_the_same_text) {
    expect_decoded("\uFEFFserial,\u00B5\n", "UTF-8", NULL, 0);
    expect_decoded("\uFEFFserial,\u9762\n", "UTF-16LE", NULL, 0);
    expect_decoded("\uFEFFserial,\u9762\n", "UTF-16BE", NULL, 0);
    expect_decoded("serial,pattern\n", "UTF-16LE", NULL, 0);
    expect_decoded("M\u00FCller,cd/m\u00B2\n", "CP1252", NULL, 1);
    expect_decoded("serial,\u9762\u677F\n", "GBK", "GBK", 0);
}
