// A table of results, for a terminal, a spreadsheet or a web page.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace multimax::lab::report {

// Text, unless one of the functions below made it.
struct Cell {
    Cell() = default;
    Cell(std::string shown) : text(std::move(shown)) {} // NOLINT(*-explicit-*): rows are lists
    Cell(const char* shown) : text(shown) {}            // NOLINT(*-explicit-*)

    std::string text;            // for people
    std::optional<double> value; // for CSV, which gets it in full
};

// These give an empty cell for a value that is not finite.
Cell number(double value, std::string shown);
Cell number(double value, int decimals = 0);
Cell percent(double fraction, int decimals = 1); // CSV gets the fraction

// A column that holds a number is aligned to the right. A short row ends in empty cells.
class Table {
public:
    explicit Table(std::vector<std::string> columns) : columns_(std::move(columns)) {}

    void add(std::vector<Cell> cells);

    // A title across the table, for the rows that follow. CSV leaves it out.
    void section(std::string title);

    std::string text() const;
    std::string html() const;

    // RFC 4180. Text that a spreadsheet would take for a formula gets an apostrophe in front.
    std::string csv() const;

private:
    struct Row {
        std::vector<Cell> cells; // none for a section
        std::string title;
    };

    std::vector<bool> numericColumns() const;

    std::vector<std::string> columns_;
    std::vector<Row> rows_;
};

} // namespace multimax::lab::report
