/* The manual page and the shell's completion, from the tables of commands and options. */
#include "common/error.h"
#include "station/cli/commands/setup/commands.h"
#include "station/cli/help.h"

#include <stdio.h>

static const char MAN_HEAD[] =
    ".TH PANELBENCH 1 \"\" \"panelbench " PB_VERSION "\"\n"
    ".SH NAME\npanelbench \\- optical test station for LCD production lines\n"
    ".SH SYNOPSIS\n.B panelbench\n.I COMMAND\n.RI [ OPTIONS ]\n"
    ".SH DESCRIPTION\nIt drives a colorimeter and the rest of a bench, judges each panel against "
    "its model's limits, keeps every result, and writes reports.\n"
    "Results go to standard output, and all else to standard error.\nStart with\n.BR \"panelbench "
    "demo\" .\n"
    ".SH COMMANDS\n.ad l\n.nh\n";

static const char MAN_FOOT[] =
    ".SH EXIT STATUS\n0 for PASS or done, 1 for FAIL, 2 for bad usage or input, 3 for ERROR, "
    "INCOMPLETE or a refusal by a station's rule.\nOver several units, the highest.\n"
    ".SH FILES\n"
    ".TP\n.I ~/.local/share/panelbench/results.db\nThe store, unless \\-\\-db or PANELBENCH_DB "
    "names another.\n"
    ".TP\n.IR ~/.config/panelbench/models/ \", \" /etc/panelbench/models/\nYour own models. "
    "PANELBENCH_MODELS names a further folder.\n"
    ".TP\n.IR ~/.config/panelbench/settings.ini \", \" /etc/panelbench/settings.ini\nThe reports' "
    "letterhead, unless PANELBENCH_SETTINGS names another file.\n"
    ".TP\n.I /usr/share/panelbench/\nExample stations, and copies of the shipped models.\n"
    ".SH SEE ALSO\nThe manual, in\n.IR /usr/share/doc/panelbench/ .\n";

static void print_roff(const char *before, const char *text, const char *after) {
    g_autoptr(GString) escaped = g_string_new(text);
    g_string_replace(escaped, "-", "\\-", 0);
    printf("%s%s%s", before, escaped->str, after);
}

static void print_man(const PbInvocation *invocation) {
    fputs(MAN_HEAD, stdout);
    for (size_t i = 0; pb_command_at(invocation, i); i++) {
        const PbCommand *const command = pb_command_at(invocation, i);
        g_autofree char *usage = pb_help_usage(invocation, command);
        g_auto(GStrv) names = pb_help_options(command);
        print_roff(".TP\n.B ", usage, "\n");
        print_roff("", command->summary, ".\n");
        for (char **name = names; *name; name++)
            print_roff(name == names ? ".br\nOptions: \\-\\-" : " \\-\\-", *name,
                       name[1] ? "" : "\n");
        print_roff(".br\nExample: panelbench ", command->name, " ");
        print_roff("", command->example, "\n");
    }
    puts(".SH OPTIONS");
    for (size_t i = 0; pb_options_at(invocation->options, i); i++) {
        const PbOption *const option = pb_options_at(invocation->options, i);
        print_roff(".TP\n\\fB\\-\\-", option->name, "\\fR ");
        print_roff("\\fI", option->placeholder ? option->placeholder : "", "\\fR\n");
        print_roff("\\&", option->help, "\n");
    }
    fputs(MAN_FOOT, stdout);
}

static const char BASH_FUNCTION[] =
    "_panelbench() {\n"
    "    local word=${COMP_WORDS[COMP_CWORD]} choices=\n"
    "    if ((COMP_CWORD == 1)); then\n"
    "        choices=$(_panelbench_commands | cut -d' ' -f1 | uniq)\n"
    "    elif [[ ${COMP_WORDS[COMP_CWORD - 1]} == --model && $word != */* ]]; then\n"
    "        choices=$(\"$1\" models list --json 2>/dev/null | sed -nE "
    "'s/^\\{\"name\":\"([[:alnum:]._-]+)\".*/\\1/p' | uniq)\n"
    "    elif [[ $word == -* ]]; then\n"
    "        choices=\"--help $(_panelbench_options \"${COMP_WORDS[1]} ${COMP_WORDS[2]} \")\"\n"
    "    elif ((COMP_CWORD == 2)); then\n"
    "        choices=$(_panelbench_commands | while read -r a b; do [[ $a != \"${COMP_WORDS[1]}\" "
    "]] || echo \"$b\"; done)\n"
    "    fi\n"
    "    mapfile -t COMPREPLY < <(compgen -W \"$choices\" -- \"$word\")\n"
    "}\n"
    "complete -o default -F _panelbench panelbench\n";

static void print_bash(const PbInvocation *invocation) {
    fputs("_panelbench_commands() {\n    printf '%s\\n'", stdout);
    for (size_t i = 0; pb_command_at(invocation, i); i++)
        printf(" '%s'", pb_command_at(invocation, i)->name);
    puts("\n}\n_panelbench_options() {\n    case $1 in");
    for (size_t i = 0; pb_command_at(invocation, i); i++) {
        const PbCommand *const command = pb_command_at(invocation, i);
        g_auto(GStrv) names = pb_help_options(command);
        printf("    '%s '*) echo", command->name);
        for (char **name = names; *name; name++)
            printf(" --%s", *name);
        puts(" ;;");
    }
    printf("    esac\n}\n%s", BASH_FUNCTION);
}

bool pb_command_generate(PbInvocation *invocation, GError **error) {
    const bool is_man = g_str_equal(invocation->operand, "man");
    if (!is_man && !g_str_equal(invocation->operand, "bash"))
        return pb_fail(error, PB_ERROR_INPUT, "generate what? Give man or bash.");
    (is_man ? print_man : print_bash)(invocation);
    return true;
}
