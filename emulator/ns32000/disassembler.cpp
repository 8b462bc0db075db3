#include "emulator/ns32000/disassembler.hpp"
