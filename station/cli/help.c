#include "station/cli/help.h"

#include "common/text/ini_value.h"
#include "station/cli/text_table.h"

#include <string.h>

void pb_help_list(FILE *stream, const char *group) {
    if (!group)
        fputs("panelbench: optical test station for LCD production lines\n\n", stream);
    fputs("Usage: panelbench COMMAND [OPTIONS]\n\n", stream);
    g_autoptr(PbTextTable) table = pb_text_table_new("ll");
    for (const PbCommand *command = PB_COMMANDS; command->name; command++) {
        g_autofree char *first_word = g_strndup(command->name, strcspn(command->name, " "));
        g_autofree char *name = g_strjoin(" ", command->name, command->operand, NULL);
        if (!group || g_str_equal(first_word, group))
            pb_text_table_row(table, name, command->summary);
    }
    pb_text_table_print(table, stream, "  ");
    fputs("\nEach command has its own --help. Start with: panelbench demo\n"
          "Exit status: 0 PASS or done, 1 FAIL, 2 bad usage or input, 3 ERROR or INCOMPLETE.\n",
          stream);
}

char *pb_help_usage(const PbCommand *command) {
    GString *usage = g_string_new(NULL);
    g_string_printf(usage, "panelbench %s", command->name);
    g_auto(GStrv) required = pb_ini_words(command->required);
    for (char **name = required; *name; name++)
        g_string_append_printf(usage, " --%s %s", *name, pb_option_find(*name)->placeholder);
    if (command->operand)
        g_string_append_printf(usage, " %s", command->operand);
    return g_string_free(usage, FALSE);
}

GStrv pb_help_options(const PbCommand *command) {
    g_autofree char *all = g_strjoin(" ", command->required, command->optional, NULL);
    return pb_ini_words(all);
}

void pb_help_command(const PbCommand *command) {
    g_autofree char *usage = pb_help_usage(command);
    g_auto(GStrv) names = pb_help_options(command);
    printf("%s.\n\nUsage: %s%s\n\n", command->summary, usage,
           *command->optional ? " [OPTIONS]" : "");
    g_autoptr(PbTextTable) table = pb_text_table_new("ll");
    for (char **name = names; *name; name++) {
        const PbOption *const option = pb_option_find(*name);
        g_autofree char *form = g_strconcat("--", *name, " ", option->placeholder, NULL);
        pb_text_table_row(table, form, option->help);
    }
    pb_text_table_print(table, stdout, "  ");
    printf("%sExample:\n  panelbench %s %s\n", *names ? "\n" : "", command->name, command->example);
}
