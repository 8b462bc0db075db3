// What the first release's headers told of Joyce and the assembler, for the clients that rely on
// it. The accessors that return these types are defined in released.cpp. The tools use none of it.
#pragma once

#include "compiler/assembler/assembler.hpp"
#include "lab/guests/joyce/kernel_view.hpp"
