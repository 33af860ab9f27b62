#include "station/cli/help.h"

#include "common/text/ini_value.h"
#include "station/cli/text_table.h"

#include <string.h>

static void list_group(const PbCommandGroup *group, FILE *stream, const char *first_word) {
    g_autoptr(PbTextTable) table = pb_text_table_new("ll");
    bool has_rows = false;
    for (const PbCommand *command = group->commands; command->name; command++) {
        g_autofree char *word = g_strndup(command->name, strcspn(command->name, " "));
        g_autofree char *name = g_strjoin(" ", command->name, command->operand, NULL);
        if (first_word && !g_str_equal(word, first_word))
            continue;
        pb_text_table_row(table, name, command->summary);
        has_rows = true;
    }
    if (has_rows)
        fprintf(stream, "\n%s:\n", group->title);
    pb_text_table_print(table, stream, "  ");
}

void pb_help_list(const PbInvocation *invocation, FILE *stream, const char *first_word) {
    if (!first_word)
        fputs("panelbench: optical test station for LCD production lines\n\n", stream);
    fputs("Usage: panelbench COMMAND [OPTIONS]\n", stream);
    for (const PbCommandGroup *const *group = invocation->groups; *group; group++)
        list_group(*group, stream, first_word);
    fputs("\nEach command has its own --help. Start with: panelbench demo\n"
          "Exit status: 0 PASS or done, 1 FAIL, 2 bad usage or input, 3 ERROR or INCOMPLETE.\n",
          stream);
}

char *pb_help_usage(const PbInvocation *invocation, const PbCommand *command) {
    GString *usage = g_string_new(NULL);
    g_string_printf(usage, "panelbench %s", command->name);
    g_auto(GStrv) required = pb_ini_words(command->required);
    for (char **name = required; *name; name++)
        g_string_append_printf(usage, " --%s %s", *name,
                               pb_options_find(invocation->options, *name)->placeholder);
    if (command->operand)
        g_string_append_printf(usage, " %s", command->operand);
    return g_string_free(usage, FALSE);
}

GStrv pb_help_options(const PbCommand *command) {
    g_autofree char *all = g_strjoin(" ", command->required, command->optional, NULL);
    return pb_ini_words(all);
}

void pb_help_command(const PbInvocation *invocation, const PbCommand *command) {
    g_autofree char *usage = pb_help_usage(invocation, command);
    g_auto(GStrv) names = pb_help_options(command);
    printf("%s.\n\nUsage: %s%s\n\n", command->summary, usage,
           *command->optional ? " [OPTIONS]" : "");
    g_autoptr(PbTextTable) table = pb_text_table_new("ll");
    for (char **name = names; *name; name++) {
        const PbOption *const option = pb_options_find(invocation->options, *name);
        g_autofree char *form = g_strconcat("--", *name, " ", option->placeholder, NULL);
        pb_text_table_row(table, form, option->help);
    }
    pb_text_table_print(table, stdout, "  ");
    printf("%sExample:\n  panelbench %s %s\n", *names ? "\n" : "", command->name, command->example);
}
