#include "reports/records/run.h"

#include <criterion/criterion.h>

Test(facts, all_that_was_stored_is_written_again) {
    g_autoptr(json_t) stored = json_loads(
        "{\"waived\":[\"a\",\"b\"],\"retest\":{\"by\":\"n\",\"reason\":\"r\",\"overrules\":null},"
        "\"conditions\":{\"humidity\":41,\"temperature_c\":\"warm\",\"vdd_v\":5.01,\"warmup\":"
        "\"rack\"},"
        "\"correction\":{\"id\":\"i\",\"made\":\"m\",\"meter\":\"c\",\"reference\":\"s\",\"panel\":"
        "\"p\","
        "\"operator\":null,\"matrix\":[1.0,0.0,0.0,0.0,1.5,0.0,0.0,0.0,1.0]},"
        "\"simulated_defects\":[\"dim\"],\"retries\":[{\"reading\":\"w\",\"fault\":\"f\","
        "\"remedy\":\"zeroed\"}],"
        "\"stopped_early\":true,\"instruments\":[{\"role\":\"meter\"}],\"time_s\":{\"power\":1.5,"
        "\"total\":1.5},"
        "\"error_code\":\"aborted\",\"interrupted\":true,\"golden\":{\"baseline\":\"b\",\"ok\":"
        "false,\"drift\":\"d\"},"
        "\"readings_file\":\"r.csv\",\"from_a_later_version\":[1]}",
        0, NULL);
    cr_assert(stored);
    g_autoptr(PbRun) run = pb_run_new();
    pb_facts_from_json(&run->facts, stored, run->strings);
    cr_expect_str_eq(run->facts.golden.drift, "d");
    cr_expect_eq(run->facts.correction.matrix[4], 1.5);
    g_autoptr(json_t) written = pb_facts_to_json(&run->facts);
    cr_expect(json_equal(written, stored));
}
