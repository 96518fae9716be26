/* muParser's C interface. The library is loaded on first use, since it brings the C++ runtime with it. */
#ifndef WG_MATERIAL_MUPARSER_H
#define WG_MATERIAL_MUPARSER_H

#include <muParserDLL.h>

// clang-format off
#define WG_MUPARSER_CALLS(EACH)                                                                                        \
    EACH(mupCreate) EACH(mupRelease) EACH(mupSetExpr) EACH(mupEvalMulti) EACH(mupDefineVar) EACH(mupDefineConst)       \
    EACH(mupDefineFun1) EACH(mupError) EACH(mupGetErrorCode) EACH(mupGetErrorPos)
// clang-format on

typedef struct {
// NOLINTNEXTLINE(bugprone-macro-parentheses): it declares a member
#define WG_MEMBER(name) __typeof__(name) *name;
    WG_MUPARSER_CALLS(WG_MEMBER)
#undef WG_MEMBER
} wg_muparser;

/* Null if it is not installed. */
const wg_muparser *wg_muparser_load(void);

#endif
