// What the machine does, in sentences.
#pragma once

#include "lab/monitor/program_view.hpp"
#include "ui/gui/model/recorder.hpp"

namespace multimax::gui::model {

// As a sentence would have it: "ready queue 7's length".
std::string phraseFor(const lab::Place& place, const lab::DebugInfo& program);

// All that is written in it: "ready queue 7's length, lock; `total`".
std::string phraseFor(const lab::SharedLine& line, const lab::DebugInfo& program);

// The procedure of the task that a CPU runs, or else "process 3".
std::string occupantOf(const lab::Debugger& debugger, const lab::CpuView& cpu);

// Empty if nothing is known of the address.
std::string phraseAt(const lab::Debugger& debugger, std::uint32_t address);

std::string_view kindName(Transaction::Kind kind);

// "CPU 3 writes ready queue 7's length; 17 caches drop it".
std::string sentence(const BusRecord& record, const std::string& name);

// "1,234,567".
std::string grouped(std::uint64_t count);

// To three or four digits, in the unit that suits it: "12.3 ms".
std::string durationText(double microseconds);

} // namespace multimax::gui::model
