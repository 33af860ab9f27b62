/* The CIE 1931 2-degree colour matching functions. The figures are the standard of the
 * International Commission on Illumination (CIE). */
#pragma once

enum { PB_CIE1931_FIRST_NM = 360, PB_CIE1931_ROWS = 471 };

/* x-bar, y-bar and z-bar for each nanometre. */
extern const double PB_CIE1931[PB_CIE1931_ROWS][3];
