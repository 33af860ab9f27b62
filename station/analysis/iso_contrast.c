#include "station/analysis/iso_contrast.h"

#include <math.h>

enum { THETAS = 91, PHIS = 360, WIDEST_PHI_STEP_DEG = 45, WIDEST_THETA_STEP_DEG = 30 };

struct PbContrastField {
    double log_contrast[PHIS][THETAS];
};

static int whole_phi(const PbViewSample *sample) {
    return (int)lround(sample->phi_deg) % PHIS;
}

static int by_phi_and_theta(const void *a, const void *b) {
    const PbViewSample *const first = a;
    const PbViewSample *const second = b;
    return whole_phi(first) != whole_phi(second)
               ? whole_phi(first) - whole_phi(second)
               : (first->theta_deg > second->theta_deg) - (first->theta_deg < second->theta_deg);
}

static void fill_ray(double *ray, const PbViewSample *inner, const PbViewSample *outer) {
    const double step_deg = outer->theta_deg - inner->theta_deg;
    for (int theta = (int)ceil(inner->theta_deg);
         step_deg > 0 && step_deg <= WIDEST_THETA_STEP_DEG && theta <= outer->theta_deg; theta++)
        ray[theta] = log(inner->contrast) +
                     (theta - inner->theta_deg) / step_deg * log(outer->contrast / inner->contrast);
}

/* The normal belongs to every ray, under whichever phi it was written. */
static void fill_rays(PbContrastField *field, const GArray *sorted) {
    const PbViewSample *const samples = &g_array_index(sorted, PbViewSample, 0);
    const PbViewSample *normal = NULL;
    for (guint i = 0; !normal && i < sorted->len; i++)
        normal = samples[i].theta_deg == 0 ? &samples[i] : NULL;
    for (guint i = 0; i < sorted->len; i++) {
        const bool starts = i == 0 || whole_phi(&samples[i]) != whole_phi(&samples[i - 1]);
        const PbViewSample *const inner = starts ? normal : &samples[i - 1];
        if (inner)
            fill_ray(field->log_contrast[whole_phi(&samples[i])], inner, &samples[i]);
    }
}

/* Whether any two neighbours on the ring were near enough to join. */
static bool fill_ring(PbContrastField *field, int theta) {
    bool joins = false;
    for (int phi = 0; phi < PHIS; phi++) {
        const double from = field->log_contrast[phi][theta];
        int gap = 1;
        while (!isnan(from) && gap <= WIDEST_PHI_STEP_DEG &&
               isnan(field->log_contrast[(phi + gap) % PHIS][theta]))
            gap++;
        if (isnan(from) || gap > WIDEST_PHI_STEP_DEG)
            continue;
        const double to = field->log_contrast[(phi + gap) % PHIS][theta];
        for (int i = 1; i < gap; i++)
            field->log_contrast[(phi + i) % PHIS][theta] = from + (to - from) * i / gap;
        joins = true;
    }
    return joins;
}

PbContrastField *pb_contrast_field_new(const GArray *samples) {
    g_autoptr(PbContrastField) field = g_new(PbContrastField, 1);
    g_autoptr(GArray) sorted = g_array_copy((GArray *)samples);
    for (int i = 0; i < PHIS * THETAS; i++)
        field->log_contrast[i / THETAS][i % THETAS] = NAN;
    g_array_sort(sorted, by_phi_and_theta);
    fill_rays(field, sorted);
    bool has_area = false;
    for (int theta = 0; theta < THETAS; theta++)
        has_area |= fill_ring(field, theta);
    return has_area ? g_steal_pointer(&field) : NULL;
}

void pb_contrast_field_free(PbContrastField *field) {
    g_free(field);
}

double pb_contrast_field_at(const PbContrastField *field, int theta_deg, int phi_deg) {
    return exp(field->log_contrast[phi_deg % PHIS][theta_deg]);
}

typedef struct {
    int theta, phi;
} Node;

/* A level crosses a triangle on two of its sides or on none, so there is nothing to choose. */
static void cross_triangle(const PbContrastField *field, const Node corners[3], double level,
                           GArray *pieces) {
    PbContourPiece piece;
    size_t ends = 0;
    for (size_t i = 0; i < 3; i++) {
        const Node from = corners[i];
        const Node to = corners[(i + 1) % 3];
        const double start = field->log_contrast[from.phi % PHIS][from.theta];
        const double end = field->log_contrast[to.phi % PHIS][to.theta];
        if (isnan(start + end))
            return;
        if ((start < level) == (end < level) || ends == 2)
            continue;
        const double share = (level - start) / (end - start);
        const double theta_deg = from.theta + share * (to.theta - from.theta);
        const double phi = (from.phi + share * (to.phi - from.phi)) * G_PI / 180;
        piece.right_deg[ends] = theta_deg * cos(phi);
        piece.up_deg[ends++] = theta_deg * sin(phi);
    }
    if (ends == 2)
        g_array_append_val(pieces, piece);
}

GArray *pb_contrast_contour(const PbContrastField *field, double contrast) {
    GArray *const pieces = g_array_new(FALSE, FALSE, sizeof(PbContourPiece));
    for (int phi = 0; phi < PHIS; phi++) {
        for (int theta = 0; theta + 1 < THETAS; theta++) {
            const Node cell[] = {
                {theta + 1, phi}, {theta, phi}, {theta + 1, phi + 1}, {theta, phi + 1}};
            cross_triangle(field, cell, log(contrast), pieces);
            cross_triangle(field, cell + 1, log(contrast), pieces);
        }
    }
    return pieces;
}
