#include "common/text/number.h"
#include "tests/support/expect.h"

Test(number, is_written_as_printf_writes_it) {
    g_autoptr(GRand) random = g_rand_new_with_seed(6);
    for (int i = 0; i < 20000; i++) {
        const int decimals = g_rand_int_range(random, 0, 8);
        const double value =
            pb_round(g_rand_double_range(random, -1, 1) * pow(10, g_rand_int_range(random, -6, 10)),
                     g_rand_int_range(random, 0, 8));
        g_autofree char *fixed = g_strdup_printf("%.*f", decimals, pb_round(value, decimals));
        g_autofree char *brief = g_strdup_printf("%.7g", value);
        cr_assert(g_str_equal(pb_fixed(value, decimals).text, fixed), "%s", fixed);
        cr_assert(g_str_equal(pb_short(value).text, brief), "%s", brief);
    }
}

Test(number, is_read_as_people_write_it) {
    const struct {
        const char *text;
        double value;
    } cases[] = {{"256.4", 256.4},           {"256,4", 256.4},
                 {"+1.5E-03", 0.0015},       {"-00.0492", -0.0492},
                 {".8758", 0.8758},          {"\u221220", -20},
                 {"\u201320", -20},          {"1,234.5", 1234.5},
                 {"1.234,5", 1234.5},        {"1 234,5", 1234.5},
                 {"0,313", 0.313},           {"\uFF12\uFF15", 25},
                 {"1.7976e308", 1.7976e308}, {"0.1234567890123456789", 0.1234567890123456789}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        PbNumber number;
        cr_assert(pb_number_scan(cases[i].text, &number), "%s", cases[i].text);
        cr_expect_eq(number.value, cases[i].value, "%s", cases[i].text);
        cr_expect_not(number.ambiguous, "%s", cases[i].text);
    }
}

Test(number, what_is_not_one_finite_number_is_refused) {
    const char *cases[] = {"",      "-",     ".",     "nan", "inf", "0x10",
                           "1e999", "1.2.3", "12 cd", "1 2", "1e",  "--1"};
    PbNumber number;
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        cr_expect_not(pb_number_scan(cases[i], &number), "%s", cases[i]);
}

Test(number, a_mark_that_could_group_thousands_is_flagged) {
    PbNumber number;
    cr_assert(pb_number_scan("1,234", &number));
    cr_expect(number.ambiguous);
}

Test(number, is_written_without_a_negative_zero) {
    cr_expect_str_eq(pb_fixed(-0.001, 2).text, "0.00");
    cr_expect_str_eq(pb_fixed(NAN, 2).text, "-");
    cr_expect_str_eq(pb_short(0.1 + 0.2).text, "0.3");
}
