#include "common/output_file.h"
#include "common/text/ini_value.h"
#include "common/text/text.h"
#include "station/cli/help.h"
#include "station/cli/text_table.h"

#include <errno.h>
#include <gsl/gsl_errno.h>
#include <signal.h>

extern const PbCommandGroup PB_TESTING_COMMANDS, PB_LINE_COMMANDS, PB_RESULTS_COMMANDS,
    PB_FILES_COMMANDS, PB_SETUP_COMMANDS;

static const PbCommandGroup *const GROUPS[] = {&PB_TESTING_COMMANDS, &PB_LINE_COMMANDS,
                                               &PB_RESULTS_COMMANDS, &PB_FILES_COMMANDS,
                                               &PB_SETUP_COMMANDS,   NULL};

/* The command that the words start with; *used is how many it takes. */
static const PbCommand *find_command(const PbInvocation *invocation, char *const *words,
                                     size_t *used) {
    g_autofree char *two = g_strjoin(" ", words[0], words[1], NULL);
    const PbCommand *found = NULL;
    for (size_t i = 0; pb_command_at(invocation, i); i++) {
        const PbCommand *const command = pb_command_at(invocation, i);
        if (words[1] && g_str_equal(command->name, two)) {
            *used = 2;
            return command;
        }
        if (g_str_equal(command->name, words[0]))
            found = command;
    }
    *used = 1;
    return found;
}

static bool reject_command(const PbInvocation *invocation, char *const *words, GError **error) {
    g_autoptr(GPtrArray) firsts = g_ptr_array_new_null_terminated(1, g_free, TRUE);
    g_autoptr(GPtrArray) seconds = g_ptr_array_new_null_terminated(1, g_free, TRUE);
    for (size_t i = 0; pb_command_at(invocation, i); i++) {
        const PbCommand *const command = pb_command_at(invocation, i);
        g_auto(GStrv) parts = g_strsplit(command->name, " ", 2);
        pb_text_add_once(firsts, "%s", parts[0]);
        if (g_str_equal(parts[0], words[0]))
            pb_text_add_once(seconds, "%s", parts[1]);
    }
    const bool is_group = seconds->len > 0;
    if (is_group && !words[1] && pb_invocation_has(invocation, "help")) {
        pb_help_list(invocation, stdout, words[0]);
        return true;
    }
    g_autofree char *word = pb_text_excerpt(is_group ? (words[1] ? words[1] : "") : words[0]);
    g_autofree char *hint =
        pb_text_suggest(word, (const char *const *)(is_group ? seconds : firsts)->pdata);
    if (is_group)
        return pb_fail(error, PB_ERROR_INPUT, "%s what? %s", words[0], hint);
    return pb_fail(error, PB_ERROR_INPUT, "unknown command \"%s\". %s", word, hint);
}

static bool check_options(const PbCommand *command, const PbInvocation *invocation,
                          const char *usage, GError **error) {
    g_autofree char *list = g_strjoin(" ", command->optional, PB_COMMON_OPTIONS, NULL);
    g_auto(GStrv) optional = pb_ini_words(list);
    g_auto(GStrv) required = pb_ini_words(command->required);
    for (size_t i = 0; pb_options_at(invocation->options, i); i++) {
        const PbOption *const option = pb_options_at(invocation->options, i);
        const bool is_given = pb_invocation_has(invocation, option->name);
        const bool is_required = g_strv_contains((const char *const *)required, option->name);
        if (is_required && !is_given)
            return pb_fail(error, PB_ERROR_INPUT, "--%s is missing. Usage: %s", option->name,
                           usage);
        if (is_given && !is_required &&
            !g_strv_contains((const char *const *)optional, option->name))
            return pb_fail(error, PB_ERROR_INPUT,
                           "%s does not take --%s. See panelbench %s --help.", command->name,
                           option->name, command->name);
    }
    return true;
}

/* The store may not exist yet, so it is known by its name here. */
static bool check_outputs(const PbInvocation *invocation, GError **error) {
    static const struct {
        const char *option;
        bool is_written_in_place; /* the rest are checked as they are opened */
    } OUTPUTS[] = {{"out", false}, {"plot", false}, {"trace", true}, {"scene", true}};
    g_autofree char *store = pb_invocation_store_path(invocation);
    for (size_t i = 0; i < G_N_ELEMENTS(OUTPUTS); i++) {
        const char *const path = pb_invocation_text(invocation, OUTPUTS[i].option);
        if (path && pb_output_is_part_of(path, store))
            return pb_fail_at(error, path, 0,
                              "this is a database: the store of results. Give --%s another name.",
                              OUTPUTS[i].option);
        if (path && OUTPUTS[i].is_written_in_place && !pb_output_check(path, error))
            return false;
    }
    return true;
}

static bool run_command(const PbCommand *command, PbInvocation *invocation, char *const *operands,
                        GError **error) {
    g_autofree char *usage = pb_help_usage(invocation, command);
    operands += operands[0] && g_str_equal(operands[0], "--");
    invocation->operand = operands[0];
    invocation->operands = operands;
    if (!invocation->operand && command->operand && command->operand[0] != '[')
        return pb_fail(error, PB_ERROR_INPUT, "%s is missing. Usage: %s", command->operand, usage);
    if (invocation->operand &&
        (!command->operand || (operands[1] && !g_str_has_suffix(command->operand, "...")))) {
        const char *const word = operands[command->operand != NULL];
        g_autofree char *extra = pb_text_excerpt(strstr(word, "://") ? "the URL" : word);
        return pb_fail(error, PB_ERROR_INPUT, "\"%s\" is one argument too many. Usage: %s", extra,
                       usage);
    }
    return check_options(command, invocation, usage, error) && check_outputs(invocation, error) &&
           command->run(invocation, error);
}

static bool dispatch(PbInvocation *invocation, char *const *words, GError **error) {
    const bool says_help = words[0] && g_str_equal(words[0], "help");
    const bool wants_help = says_help || pb_invocation_has(invocation, "help");
    words += says_help;
    if (pb_invocation_has(invocation, "version")) {
        puts("panelbench " PB_VERSION);
        return true;
    }
    if (!words[0]) {
        pb_help_list(invocation, wants_help ? stdout : stderr, NULL);
        invocation->status = wants_help ? PB_EXIT_PASS : PB_EXIT_USAGE;
        return true;
    }
    size_t used = 0;
    const PbCommand *const command = find_command(invocation, words, &used);
    if (!command)
        return reject_command(invocation, words, error);
    if (wants_help)
        pb_help_command(invocation, command);
    return wants_help || run_command(command, invocation, words + used, error);
}

static int status_of(const GError *error) {
    const bool is_the_users = pb_error_is(error, PB_ERROR_INPUT) ||
                              pb_error_is(error, PB_ERROR_SIGNAL) ||
                              pb_error_is(error, PB_ERROR_OUTPUT);
    return is_the_users ? PB_EXIT_USAGE : PB_EXIT_ERROR;
}

int main(int argc, char **argv) {
    (void)argc;
    /* Both would end the program where an error code lets it say what is wrong. */
    gsl_set_error_handler_off();
    signal(SIGXFSZ, SIG_IGN);

    g_auto(GStrv) arguments = g_strdupv(argv);
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) warnings = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(PbOptions) options = pb_options_new();
    for (const PbCommandGroup *const *group = GROUPS; *group; group++)
        pb_options_add(options, (*group)->options);
    const bool is_parsed = pb_options_parse(options, &arguments, &error);
    PbInvocation invocation = {GROUPS, options,
                               .decoding = {pb_options_value(options, "encoding"), warnings, notes,
                                            pb_options_value(options, "sheet"),
                                            pb_options_value(options, "rename")}};
    if (is_parsed && dispatch(&invocation, arguments + 1, &error) &&
        (fflush(stdout) != 0 || ferror(stdout)))
        g_set_error(&error, PB_ERROR, PB_ERROR_OUTPUT, "cannot write to standard output (%s).",
                    g_strerror(errno));
    pb_invocation_warn(&invocation);
    if (!error)
        return invocation.status;
    fflush(stdout);
    pb_print_wrapped(stderr, "", error->message);
    return MAX(invocation.status, status_of(error));
}
