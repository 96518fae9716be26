/* The built-in materials. The figures are those of refractiveindex.info (CC0), from the sources named here. */
#include "base/text.h"
#include "material/substance.h"

#include <math.h>

/* Rows of the wavelength in um, n and k. */
static const char water[] =
    "0.200 1.396 1.10e-7\n0.225 1.373 4.90e-8\n0.250 1.362 3.35e-8\n0.275 1.354 2.35e-8\n0.300 1.349 1.60e-8\n"
    "0.325 1.346 1.08e-8\n0.350 1.343 6.50e-9\n0.375 1.341 3.50e-9\n0.400 1.339 1.86e-9\n0.425 1.338 1.30e-9\n"
    "0.450 1.337 1.02e-9\n0.475 1.336 9.35e-10\n0.500 1.335 1.00e-9\n0.525 1.334 1.32e-9\n0.550 1.333 1.96e-9\n"
    "0.575 1.333 3.60e-9\n0.600 1.332 1.09e-8\n0.625 1.332 1.39e-8\n0.650 1.331 1.64e-8\n0.675 1.331 2.23e-8\n"
    "0.700 1.331 3.35e-8\n0.725 1.330 9.15e-8\n0.750 1.330 1.56e-7\n0.775 1.330 1.48e-7\n0.800 1.329 1.25e-7\n"
    "0.825 1.329 1.82e-7\n0.850 1.329 2.93e-7\n0.875 1.328 3.91e-7\n0.900 1.328 4.86e-7\n0.925 1.328 1.06e-6\n"
    "0.950 1.327 2.93e-6\n0.975 1.327 3.48e-6\n1.0 1.327 2.89e-6\n1.2 1.324 9.89e-6\n1.4 1.321 1.38e-4\n"
    "1.6 1.317 8.55e-5\n1.8 1.312 1.15e-4\n2.0 1.306 1.10e-3\n2.2 1.296 2.89e-4\n2.4 1.279 9.56e-4\n"
    "2.6 1.242 3.17e-3\n2.65 1.219 6.70e-3\n2.70 1.188 0.019\n2.75 1.157 0.059\n2.80 1.142 0.115\n2.85 1.149 0.185\n"
    "2.90 1.201 0.268\n2.95 1.292 0.298\n3.00 1.371 0.272\n3.05 1.426 0.240\n3.10 1.467 0.192\n3.15 1.483 0.135\n"
    "3.20 1.478 0.0924\n3.25 1.467 0.0610\n3.30 1.450 0.0368\n3.35 1.432 0.0261\n3.40 1.420 0.0195\n"
    "3.45 1.410 0.0132\n3.50 1.400 0.0094\n3.6 1.385 0.00515\n3.7 1.374 0.00360\n3.8 1.364 0.00340\n"
    "3.9 1.357 0.00380\n4.0 1.351 0.00460\n4.1 1.346 0.00562\n4.2 1.342 0.00688\n4.3 1.338 0.00845\n"
    "4.4 1.334 0.0103\n4.5 1.332 0.0134\n4.6 1.330 0.0147\n4.7 1.330 0.0157\n4.8 1.330 0.0150\n4.9 1.328 0.0137\n"
    "5.0 1.325 0.0124\n5.1 1.322 0.0111\n5.2 1.317 0.0101\n5.3 1.312 0.0098\n5.4 1.305 0.0103\n5.5 1.298 0.0116\n"
    "5.6 1.289 0.0142\n5.7 1.277 0.0203\n5.8 1.262 0.0330\n5.9 1.248 0.0622\n6.0 1.265 0.107\n6.1 1.319 0.131\n"
    "6.2 1.363 0.0880\n6.3 1.357 0.0570\n6.4 1.347 0.0449\n6.5 1.339 0.0392\n6.6 1.334 0.0356\n6.7 1.329 0.0337\n"
    "6.8 1.324 0.0327\n6.9 1.321 0.0322\n7.0 1.317 0.0320\n7.1 1.314 0.0320\n7.2 1.312 0.0321\n7.3 1.309 0.0322\n"
    "7.4 1.307 0.0324\n7.5 1.304 0.0326\n7.6 1.302 0.0328\n7.7 1.299 0.0331\n7.8 1.297 0.0335\n7.9 1.294 0.0339\n"
    "8.0 1.291 0.0343\n8.2 1.286 0.0351\n8.4 1.281 0.0361\n8.6 1.275 0.0372\n8.8 1.269 0.0385\n9.0 1.262 0.0399\n"
    "9.2 1.255 0.0415\n9.4 1.247 0.0433\n9.6 1.239 0.0454\n9.8 1.229 0.0479\n10.0 1.218 0.0508\n10.5 1.185 0.0662\n"
    "11.0 1.153 0.0968\n11.5 1.126 0.142\n12.0 1.111 0.199\n12.5 1.123 0.259\n13.0 1.146 0.305\n13.5 1.177 0.343\n"
    "14.0 1.210 0.370\n14.5 1.241 0.388\n15.0 1.270 0.402\n15.5 1.297 0.414\n16.0 1.325 0.422\n16.5 1.351 0.428\n"
    "17.0 1.376 0.429\n17.5 1.401 0.429\n18.0 1.423 0.426\n18.5 1.443 0.421\n19.0 1.461 0.414\n19.5 1.476 0.404\n"
    "20.0 1.480 0.393\n21.0 1.487 0.382\n22 1.500 0.373\n23 1.511 0.367\n24 1.521 0.361\n25 1.531 0.356\n"
    "26 1.539 0.350\n27 1.545 0.344\n28 1.549 0.338\n29 1.551 0.333\n30 1.551 0.328\n32 1.546 0.324\n34 1.536 0.329\n"
    "36 1.527 0.343\n38 1.522 0.361\n40 1.519 0.385\n42 1.522 0.409\n44 1.530 0.436\n46 1.541 0.462\n48 1.555 0.488\n"
    "50 1.587 0.514\n60 1.703 0.587\n70 1.821 0.576\n80 1.886 0.547\n90 1.924 0.536\n100 1.957 0.532\n"
    "110 1.966 0.531\n120 2.004 0.526\n130 2.036 0.514\n140 2.056 0.500\n150 2.069 0.495\n160 2.081 0.496\n"
    "170 2.094 0.497\n180 2.107 0.499\n190 2.119 0.501\n200 2.130 0.504\n";
static const char gold[] =
    "0.1879 1.28 1.188\n0.1916 1.32 1.203\n0.1953 1.34 1.226\n0.1993 1.33 1.251\n0.2033 1.33 1.277\n"
    "0.2073 1.30 1.304\n0.2119 1.30 1.350\n0.2164 1.30 1.387\n0.2214 1.30 1.427\n0.2262 1.31 1.460\n"
    "0.2313 1.30 1.497\n0.2371 1.32 1.536\n0.2426 1.32 1.577\n0.2490 1.33 1.631\n0.2551 1.33 1.688\n"
    "0.2616 1.35 1.749\n0.2689 1.38 1.803\n0.2761 1.43 1.847\n0.2844 1.47 1.869\n0.2924 1.49 1.878\n"
    "0.3009 1.53 1.889\n0.3107 1.53 1.893\n0.3204 1.54 1.898\n0.3315 1.48 1.883\n0.3425 1.48 1.871\n"
    "0.3542 1.50 1.866\n0.3679 1.48 1.895\n0.3815 1.46 1.933\n0.3974 1.47 1.952\n0.4133 1.46 1.958\n"
    "0.4305 1.45 1.948\n0.4509 1.38 1.914\n0.4714 1.31 1.849\n0.4959 1.04 1.833\n0.5209 0.62 2.081\n"
    "0.5486 0.43 2.455\n0.5821 0.29 2.863\n0.6168 0.21 3.272\n0.6595 0.14 3.697\n0.7045 0.13 4.103\n"
    "0.7560 0.14 4.542\n0.8211 0.16 5.083\n0.8920 0.17 5.663\n0.9840 0.22 6.350\n1.0880 0.27 7.150\n"
    "1.2160 0.35 8.145\n1.3930 0.43 9.519\n1.6100 0.56 11.21\n1.9370 0.92 13.78\n";
static const char silver[] =
    "0.1879 1.07 1.212\n0.1916 1.10 1.232\n0.1953 1.12 1.255\n0.1993 1.14 1.277\n0.2033 1.15 1.296\n"
    "0.2073 1.18 1.312\n0.2119 1.20 1.325\n0.2164 1.22 1.336\n0.2214 1.25 1.342\n0.2262 1.26 1.344\n"
    "0.2313 1.28 1.357\n0.2371 1.28 1.367\n0.2426 1.30 1.378\n0.2490 1.31 1.389\n0.2551 1.33 1.393\n"
    "0.2616 1.35 1.387\n0.2689 1.38 1.372\n0.2761 1.41 1.331\n0.2844 1.41 1.264\n0.2924 1.39 1.161\n"
    "0.3009 1.34 0.964\n0.3107 1.13 0.616\n0.3204 0.81 0.392\n0.3315 0.17 0.829\n0.3425 0.14 1.142\n"
    "0.3542 0.10 1.419\n0.3679 0.07 1.657\n0.3815 0.05 1.864\n0.3974 0.05 2.070\n0.4133 0.05 2.275\n"
    "0.4305 0.04 2.462\n0.4509 0.04 2.657\n0.4714 0.05 2.869\n0.4959 0.05 3.093\n0.5209 0.05 3.324\n"
    "0.5486 0.06 3.586\n0.5821 0.05 3.858\n0.6168 0.06 4.152\n0.6595 0.05 4.483\n0.7045 0.04 4.838\n"
    "0.7560 0.03 5.242\n0.8211 0.04 5.727\n0.8920 0.04 6.312\n0.9840 0.04 6.992\n1.0880 0.04 7.795\n"
    "1.2160 0.09 8.828\n1.3930 0.13 10.10\n1.6100 0.15 11.85\n1.9370 0.24 14.08\n";

typedef struct {
    const char *name, *alias, *description, *source;
    int formula;         /* 0 for a table */
    const char *range;   /* of a formula; null for every wavelength */
    const char *data[2]; /* the coefficients or the rows; for a crystal the ordinary, then the extraordinary */
} entry;

// clang-format off
static const entry entries[] = {
    {"air", "vacuum", "n = 1; real air is 0.0003 above that", "By convention", 5, NULL, {"1"}},
    {"water", "H2O", "liquid, 25 C", "Hale and Querry, Appl. Opt. 12, 555 (1973)", 0, NULL, {water}},
    /* The table's four decimals are too few for a second derivative, but two terms fit all of it. */
    {"Si", "silicon", "crystalline, 293 K", "Fit to the table of Li, J. Phys. Chem. Ref. Data 9, 561 (1980)",
     3, "1.2 14", {"11.65175 1.02974 -2"}},
    {"SiO2", "silica", "fused silica, 20 C", "Malitson, JOSA 55, 1205 (1965); Tan, J. Non-Cryst. Solids 223, 158 (1998)",
     1, "0.21 6.7", {"0 0.6961663 0.0684043 0.4079426 0.1162414 0.8974794 9.896161"}},
    {"Si3N4", NULL, "silicon nitride", "Luke et al., Opt. Lett. 40, 4823 (2015)",
     1, "0.310 5.504", {"0 3.0249 0.1353406 40314 1239.842"}},
    {"LiNbO3", NULL, "congruent lithium niobate, 21 C", "Zelmon, Small and Jundt, JOSA B 14, 3319 (1997)",
     2, "0.4 5", {"0 2.6734 0.01764 1.2290 0.05914 12.614 474.60", "0 2.9804 0.02047 0.5981 0.0666 8.9543 416.08"}},
    {"Al2O3", "sapphire", "sapphire, 20 C", "Malitson and Dodge, JOSA 62, 1405 (1972)",
     1, "0.2 5", {"0 1.4313493 0.0726631 0.65054713 0.1193242 5.3414021 18.028251",
                  "0 1.5039759 0.0740288 0.55069141 0.1216529 6.5927379 20.072248"}},
    {"AlN", NULL, "aluminium nitride", "Pastrnak and Roskovcova, Phys. Stat. Sol. 14, K5 (1966)",
     1, "0.22 5", {"2.1399 1.3786 0.1715 3.861 15.03", "2.0729 1.6173 0.1746 4.139 15.03"}},
    {"GaAs", NULL, "gallium arsenide, 22 C", "Skauli et al., J. Appl. Phys. 94, 6447 (2003)",
     1, "0.97 17", {"4.372514 5.466742 0.4431307 0.02429960 0.8746453 1.957522 36.9166"}},
    {"InP", NULL, "indium phosphide", "Pettit and Turner, J. Appl. Phys. 36, 2081 (1965), as fitted in the Handbook of Optics",
     1, "0.95 10", {"6.255 2.316 0.6263 2.765 32.935"}},
    {"Ge", "germanium", "crystalline, 295 K", "Burnett et al., Proc. SPIE 9974, 99740X (2016)",
     2, "2 14", {"0 0.4886331 1.393959 14.5142535 0.1626427 0.0091224 752.190"}},
    {"Au", "gold", "gold, room temperature", "Johnson and Christy, Phys. Rev. B 6, 4370 (1972)", 0, NULL, {gold}},
    {"Ag", "silver", "silver, room temperature", "Johnson and Christy, Phys. Rev. B 6, 4370 (1972)", 0, NULL, {silver}},
};
// clang-format on
enum { ENTRY_COUNT = sizeof entries / sizeof *entries };

const char *wg_library_name(int index) {
    return index < ENTRY_COUNT ? entries[index].name : NULL;
}

/* `ray` is 0 or 1 for one index of a crystal, else -1. */
static void fill(const entry *found, int ray, wg_pool *pool, wg_substance *substance) {
    *substance = (wg_substance){.name = wg_pool_print(pool, "%s%s", found->name,
                                                      ray < 0 ? ""
                                                      : ray   ? "-e"
                                                              : "-o"),
                                .description = found->description,
                                .source = found->source,
                                .count = ray < 0 && found->data[1] ? 2 : 1};
    for (int k = 0, row; k < substance->count; k++) {
        wg_dispersion *index = &substance->indices[k];
        const char *data = found->data[ray < 0 ? k : ray];
        if (found->formula)
            wg_dispersion_set_formula(index, found->formula, data, found->range ? found->range : "0 0");
        else
            wg_dispersion_add_table(index, "nk", data, pool, &row);
        if (found->formula && !found->range)
            index->range[1] = INFINITY;
    }
}

bool wg_library_find(const char *name, wg_pool *pool, wg_substance *substance) {
    for (int k = 0; k < 2 * ENTRY_COUNT; k++) {
        const entry *candidate = &entries[k / 2];
        const char *spelling = k % 2 ? candidate->alias : candidate->name;
        const char *rest = spelling ? wg_after_prefix(name, spelling) : NULL;
        if (!rest)
            continue;
        int ray = wg_same_letters(rest, "-o") ? 0 : wg_same_letters(rest, "-e") ? 1 : -1;
        if (*wg_skip_spaces(rest) && (ray < 0 || !candidate->data[1]))
            continue;
        if (substance)
            fill(candidate, ray, pool, substance);
        return true;
    }
    return false;
}

wg_hint wg_library_hint(const char *word) {
    wg_spelling spelling = {.word = word};
    /* By its letters SiN is nearest to Si. It is no alias, since films of that name vary in composition. */
    if (wg_same_letters(word, "SiN") || wg_same_letters(word, "SiNx"))
        spelling.word = "Si3N4";
    for (int k = 0; k < ENTRY_COUNT; k++) {
        wg_spelling_offer(&spelling, entries[k].name);
        if (entries[k].alias)
            wg_spelling_offer(&spelling, entries[k].alias);
    }
    return wg_spelling_hint(&spelling);
}
