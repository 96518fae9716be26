#include "guide/layout.h"

#include "base/error.h"
#include "guide/guide.h"

#include <math.h>

wgmode_status wg_layout_resolve(const wgmode_guide *guide, double wavelength_um, wg_pool *pool, wg_layout *layout,
                                wgmode_error *error) {
    if (!isfinite(wavelength_um) || wavelength_um <= 0)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "the wavelength must be a positive number of micrometres");
    *layout = (wg_layout){.mesh = guide->mesh};
    wg_remarks_append(&layout->warnings, pool, &guide->mesh->warnings);
    wg_remarks_append(&layout->notes, pool, &guide->mesh->notes);
    WG_TRY(wg_resolve_media(guide, wavelength_um, pool, layout, error));
    WG_TRY(wg_resolve_walls(guide, pool, layout, error));
    WG_TRY(wg_resolve_periods(guide, layout, error));
    WG_TRY(wg_resolve_mirrors(guide, wavelength_um, pool, layout, error));
    WG_TRY(wg_check_scale(guide, wavelength_um, pool, layout, error));
    return pool->failed ? WG_NO_MEMORY(error) : WGMODE_OK;
}
