#include "lab/report/table.hpp"

#include "lab/report/escape.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace multimax::lab::report {
namespace {

std::string csvField(const Cell& cell) {
    if (cell.value)
        return fmt::format("{}", *cell.value);
    std::string text = printable(cell.text, "\n");
    const std::size_t first = text.find_first_not_of(" \n");
    if (first != std::string::npos && text.find_first_of("=+-@") == first)
        text.insert(0, "'");
    // Some locales split at a semicolon, after which a formula could start.
    if (text.find_first_of(",;\"\n") == std::string::npos)
        return text;
    std::string field = "\"";
    for (const char byte : text)
        field.append(byte == '"' ? 2 : 1, byte);
    return field + '"';
}

std::string csvRecord(const std::vector<Cell>& cells) {
    std::vector<std::string> fields(cells.size());
    std::ranges::transform(cells, fields.begin(), csvField);
    return fmt::format("{}\r\n", fmt::join(fields, ","));
}

} // namespace

Cell number(double value, std::string shown) {
    Cell cell;
    if (std::isfinite(value)) {
        cell.text = std::move(shown);
        cell.value = value;
    }
    return cell;
}

Cell number(double value, int decimals) {
    return number(value, fmt::format("{:.{}f}", value, decimals));
}

Cell percent(double fraction, int decimals) {
    return number(fraction, fmt::format("{:.{}f}%", 100 * fraction, decimals));
}

void Table::add(std::vector<Cell> cells) {
    if (cells.size() > columns_.size())
        throw std::logic_error("a row has more cells than its table has columns");
    cells.resize(columns_.size());
    rows_.push_back({std::move(cells), ""});
}

void Table::section(std::string title) {
    rows_.push_back({{}, std::move(title)});
}

std::vector<bool> Table::numericColumns() const {
    std::vector<bool> numeric(columns_.size());
    for (const Row& row : rows_)
        for (std::size_t n = 0; n < row.cells.size(); ++n)
            numeric[n] = numeric[n] || row.cells[n].value.has_value();
    return numeric;
}

std::string Table::text() const {
    const std::vector<Cell> header(columns_.begin(), columns_.end());
    std::vector<std::size_t> widths(columns_.size());
    const auto widen = [&](const std::vector<Cell>& cells) {
        for (std::size_t n = 0; n < cells.size(); ++n)
            widths[n] = std::max(widths[n], characterCount(printable(cells[n].text)));
    };
    widen(header);
    for (const Row& row : rows_)
        widen(row.cells);

    const std::vector<bool> numeric = numericColumns();
    const auto line = [&](const std::vector<Cell>& cells) {
        std::string result;
        for (std::size_t n = 0; n < cells.size(); ++n) {
            const std::string shown = printable(cells[n].text);
            const std::string padding(widths[n] - characterCount(shown), ' ');
            result.append(numeric[n] ? padding + shown : shown + padding).append("  ");
        }
        return result.erase(result.find_last_not_of(' ') + 1) + "\n";
    };
    std::string result = line(header);
    for (const Row& row : rows_)
        result += row.cells.empty() ? "\n" + printable(row.title) + "\n" : line(row.cells);
    return result;
}

std::string Table::csv() const {
    std::string result = csvRecord({columns_.begin(), columns_.end()});
    for (const Row& row : rows_)
        if (!row.cells.empty())
            result += csvRecord(row.cells);
    return result;
}

std::string Table::html() const {
    const std::vector<bool> numeric = numericColumns();
    const auto line = [&](const std::vector<Cell>& cells, std::string_view tag) {
        std::string result = "<tr>";
        for (std::size_t n = 0; n < cells.size(); ++n)
            result += fmt::format("<{0}{1}>{2}</{0}>", tag, numeric[n] ? R"( class="number")" : "",
                                  escapeMarkup(cells[n].text));
        return result + "</tr>\n";
    };
    std::string result =
        "<table>\n<thead>" + line({columns_.begin(), columns_.end()}, "th") + "</thead>\n<tbody>\n";
    for (const Row& row : rows_)
        result += row.cells.empty()
                      ? fmt::format("<tr><th class=\"section\" colspan=\"{}\">{}</th></tr>\n",
                                    columns_.size(), escapeMarkup(row.title))
                      : line(row.cells, "td");
    return result + "</tbody>\n</table>\n";
}

} // namespace multimax::lab::report
