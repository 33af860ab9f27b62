#include "station/line/hook_answer.h"
#include "tests/support/expect.h"

static bool objects_to(const char *bytes, size_t size) {
    g_autoptr(GString) output = g_string_new_len(bytes, (gssize)size);
    g_autoptr(json_t) input = json_pack("{ss}", "id", "run-1");
    g_auto(PbHookAnswer) answer = pb_hook_answer_read(output, input);
    return answer.objects;
}

Test(hook_answer, silence_a_log_and_a_true_ok_are_a_yes) {
    const char *const outputs[] = {
        "", "\n", "sent to the MES: ok\n", "ok: stored", "HTTP 200 OK", "{\"ok\":true}",
        "{\"ok\":1}", "{'ok': True}", "{\"success\":true}",
        "{\"ok\":true,\"cache\":{\"ok\":false}}",
        "\xEF\xBB\xBF{\n \"ok\": true, \"error\": \"none\"\n}\r\n",
        "{\"conditions\":{\"temperature_c\":24.5}}", "connecting to {host}\n{\"ok\":true}\nbye\n",
        /* In GBK this character ends in a backslash. */
        "{\"ok\":true,\"note\":\"\xD5\x5C\"}",
        /* tee repeats the run, with its own error and its golden check. */
        "{\"id\":\"run-1\",\"items\":{},\"error\":\"no light\",\"golden\":{\"ok\":false}}"};
    for (size_t i = 0; i < G_N_ELEMENTS(outputs); i++)
        cr_expect_not(objects_to(outputs[i], strlen(outputs[i])), "%s", outputs[i]);
}

Test(hook_answer, whatever_may_be_a_no_is_one) {
    const char *const outputs[] = {"{\"ok\":false}",
                                   "connecting\n{\"ok\":false}\n",
                                   "{\"ok\":false}\ndone\n",
                                   "INFO {\"ok\": false}",
                                   "\xEF\xBB\xBF{\"ok\":false}",
                                   "{\"ok\":false,\"error\":\"\xCE\xB4\xC0\xCF\xBB\xAF\"}",
                                   "{\"ok\":true}\n{\"ok\":false}",
                                   "{\"ok\":false,\"ok\":true}",
                                   "{\"ok\":\"false\"}",
                                   "{\"ok\":0}",
                                   "{\"ok\":null}",
                                   "{\"OK\":false}",
                                   "[{\"ok\":false}]",
                                   "{'ok': False}",
                                   "{ok:false}",
                                   "ok=false",
                                   "{\"ok\":fa",
                                   "{\"o",
                                   "{",
                                   "{\"error\":\"not aged\"}",
                                   "false\n",
                                   "NG\r\n",
                                   "FAIL\n",
                                   "{\"success\":false}",
                                   "{\"result\":{\"ok\":false}}",
                                   "\"{\\\"ok\\\":false}\""};
    for (size_t i = 0; i < G_N_ELEMENTS(outputs); i++)
        cr_expect(objects_to(outputs[i], strlen(outputs[i])), "%s", outputs[i]);
}

Test(hook_answer, utf16_is_read_with_or_without_its_mark) {
    for (const char *const *encoding =
             (const char *const[]){"UTF-16", "UTF-16LE", "UTF-16BE", NULL};
         *encoding; encoding++)
        for (int is_no = 0; is_no < 2; is_no++) {
            gsize size = 0;
            g_autofree char *bytes = g_convert(is_no ? "{\"ok\":false}\r\n" : "{\"ok\":true}\r\n",
                                               -1, *encoding, "UTF-8", NULL, &size, NULL);
            cr_expect_eq(objects_to(bytes, size), is_no, "%s", *encoding);
        }
}

Test(hook_answer, the_reason_and_the_conditions_are_found_after_a_log_line) {
    g_autoptr(GString) output =
        g_string_new("log\n{\"ok\":false,\"error\":\"\xCE\xB4\xC0\xCF\xBB\xAF\",\"conditions\":{"
                     "\"lamp_ma\":7}}");
    g_auto(PbHookAnswer) answer = pb_hook_answer_read(output, NULL);
    cr_expect_str_eq(answer.reason, "未老化");
    cr_expect_eq(json_integer_value(json_object_get(answer.conditions, "lamp_ma")), 7);
}
