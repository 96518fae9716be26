/* Tensors that are given as a list of numbers. `text` is all that the user wrote, for messages. */
#ifndef WG_MATERIAL_CONSTANT_H
#define WG_MATERIAL_CONSTANT_H

#include "base/tensor.h"
#include "wgmode.h"

/* 1 value, the diagonal, or 9 values by rows. */
wgmode_status wg_tensor_from_entries(const char *text, const char *list, wg_tensor *tensor, wgmode_error *error);
/* The permittivity from 1 or 3 refractive indices. */
wgmode_status wg_tensor_from_indices(const char *text, const char *list, wg_tensor *tensor, wgmode_error *error);

#endif
