#include "station/cli/command.h"

const PbCommand *pb_command_at(const PbInvocation *invocation, size_t index) {
    for (const PbCommandGroup *const *group = invocation->groups; *group; group++)
        for (const PbCommand *command = (*group)->commands; command->name; command++)
            if (index-- == 0)
                return command;
    return NULL;
}
