// Where a Joyce program's lines begin in its P-code.
#pragma once

#include "compiler/joyce/program.hpp"

namespace multimax::lab {

class LineStarts {
public:
    struct Line {
        std::uint32_t number = 0;
        std::vector<std::uint32_t> sites; // none if there is no such line
    };

    explicit LineStarts(const joyce::Program& program);

    // Whether control can come to this operation from another line.
    bool beginsLine(std::uint32_t site) const {
        return site / 4 < beginsLine_.size() && beginsLine_[site / 4];
    }

    // The first line from `number` on that has code, with the sites at which to break on it.
    Line lineFrom(std::uint32_t file, std::uint32_t number) const;

private:
    const joyce::Program& program_;
    std::vector<bool> beginsLine_; // by word
    std::vector<std::uint32_t> entrances_;
};

} // namespace multimax::lab
