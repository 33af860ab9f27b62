#include "common/output_file.h"

#include "common/error.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool fail_to_write(const PbOutputFile *output, GError **error) {
    return pb_fail(error, PB_ERROR_OUTPUT,
                   "cannot write %s: %s. Check that its folder exists, is writable and has room.",
                   output->stream == stdout ? "standard output" : output->path, g_strerror(errno));
}

/* A mistyped --out must not replace a store of results. */
static bool is_database(const char *path) {
    static const char MAGIC[] = "SQLite format 3";
    char start[sizeof MAGIC] = {0};
    FILE *const file = fopen(path, "rbe");
    if (!file)
        return false;
    const bool matches =
        fread(start, sizeof start, 1, file) == 1 && memcmp(start, MAGIC, sizeof start) == 0;
    fclose(file);
    return matches;
}

static FILE *open_draft(PbOutputFile *output) {
    /* Renaming over a link would replace the link, not the file that the user means. */
    g_autofree char *target = realpath(output->path, NULL);
    if (target) {
        g_free(output->path);
        output->path = g_steal_pointer(&target);
    }
    g_autofree char *draft_path = g_strconcat(output->path, ".XXXXXX", NULL);
    const int descriptor = g_mkstemp_full(draft_path, O_WRONLY | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return NULL;
    output->draft_path = g_steal_pointer(&draft_path);
    return fdopen(descriptor, "wb");
}

PbOutputFile *pb_output_open(const char *path, GError **error) {
    g_autoptr(PbOutputFile) output = g_new0(PbOutputFile, 1);
    output->path = g_strdup(path);
    if (g_str_equal(path, "-")) {
        output->stream = stdout;
    } else if (g_file_test(path, G_FILE_TEST_EXISTS) &&
               !g_file_test(path, G_FILE_TEST_IS_REGULAR)) {
        output->stream = fopen(path, "wbe");
    } else if (is_database(path)) {
        pb_set_file_error(error, path, 0, "this is a database. Choose another name to write to.");
        return NULL;
    } else {
        output->stream = open_draft(output);
    }
    return output->stream || fail_to_write(output, error) ? g_steal_pointer(&output) : NULL;
}

bool pb_output_commit(PbOutputFile *output, GError **error) {
    if (fflush(output->stream) != 0 || ferror(output->stream))
        return fail_to_write(output, error);
    if (!output->draft_path)
        return true;
    if (fsync(fileno(output->stream)) != 0 || rename(output->draft_path, output->path) != 0)
        return fail_to_write(output, error);
    g_clear_pointer(&output->draft_path, g_free);
    return true;
}

void pb_output_free(PbOutputFile *output) {
    if (output->stream && output->stream != stdout)
        fclose(output->stream);
    if (output->draft_path)
        unlink(output->draft_path);
    g_free(output->draft_path);
    g_free(output->path);
    g_free(output);
}
