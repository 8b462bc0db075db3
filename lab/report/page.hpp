// A web page that needs no other file, and no script.
#pragma once

#include "lab/report/plot.hpp"
#include "lab/report/table.hpp"

namespace multimax::lab::report {

// Every argument is plain text, and may hold any bytes.
class Page {
public:
    explicit Page(std::string title) : title_(std::move(title)) {}

    void heading(std::string_view text);
    void paragraph(std::string_view text);
    void table(const Table& table);
    void preformatted(std::string_view text);
    void collapsible(std::string_view summary, std::string_view preformatted);

    // Plots that follow each other stand side by side where there is room.
    void plot(const Plot& plot, std::string_view caption = "");

    std::string html() const;

private:
    std::string title_;
    std::string body_;
};

} // namespace multimax::lab::report
