#include "reports/charts/pattern_image.h"

#include "common/error.h"
#include "common/output_file.h"
#include "reports/charts/canvas.h"

bool pb_pattern_save_png(const PbPattern *pattern, PbPixels pixels, const char *path,
                         GError **error) {
    g_autoptr(PbOutputFile) output = pb_output_open(path, error);
    if (!output)
        return false;
    g_autofree uint32_t *picture = pb_pattern_render(pattern, pixels, 0);
    cairo_surface_t *const surface = cairo_image_surface_create_for_data(
        (unsigned char *)picture, CAIRO_FORMAT_RGB24, pixels.width, pixels.height,
        pixels.width * (int)sizeof *picture);
    const cairo_status_t status =
        cairo_surface_write_to_png_stream(surface, pb_cairo_write, output->stream);
    cairo_surface_destroy(surface);
    return status ? pb_fail(error, PB_ERROR_OUTPUT, "cannot draw %s: %s.", path,
                            cairo_status_to_string(status))
                  : pb_output_commit(output, error);
}
