#include "lab/report/page.hpp"

#include "lab/report/escape.hpp"

#include <fmt/core.h>

namespace multimax::lab::report {
namespace {

constexpr std::string_view styleSheet = R"(
body { font: 16px/1.5 system-ui, sans-serif; color: #1f2328; background: #fff;
       max-width: 70rem; margin: 2rem auto; padding: 0 1.25rem; }
h1 { font-size: 1.8rem; line-height: 1.2; overflow-wrap: anywhere; }
h2 { font-size: 1.25rem; margin-top: 2.2rem; padding-bottom: .25rem;
     border-bottom: 1px solid #d8dee4; }
p { max-width: 50rem; }
.wide { overflow-x: auto; margin: 1rem 0; }
table { border-collapse: collapse; font-size: .92rem; font-variant-numeric: tabular-nums; }
th, td { padding: .25rem .8rem; text-align: left; border-bottom: 1px solid #e6eaee; }
thead th { border-bottom: 2px solid #57606a; vertical-align: bottom; }
tbody tr:hover { background: #f0f6fb; }
.section { background: #f3f5f7; }
.number { text-align: right; }
td.number { white-space: nowrap; }
figure { display: inline-block; vertical-align: top; width: 34rem; max-width: 100%;
         margin: .5rem .5rem 1rem 0; }
figure svg { width: 100%; height: auto; }
figcaption { font-size: .85rem; color: #57606a; padding: 0 1rem; }
summary { cursor: pointer; color: #0072b2; padding: .15rem 0; }
pre { font-size: .85rem; background: #f3f5f7; padding: .8rem 1rem; border-radius: 6px;
      overflow-x: auto; }
)";

} // namespace

void Page::heading(std::string_view text) {
    body_ += fmt::format("<h2>{}</h2>\n", escapeMarkup(text));
}

void Page::paragraph(std::string_view text) {
    body_ += fmt::format("<p>{}</p>\n", escapeMarkup(text));
}

void Page::table(const Table& table) {
    body_ += fmt::format("<div class=\"wide\">{}</div>\n", table.html());
}

void Page::preformatted(std::string_view text) {
    body_ += fmt::format("<pre>\n{}</pre>\n", escapeMarkup(text));
}

void Page::collapsible(std::string_view summary, std::string_view preformatted) {
    body_ += fmt::format("<details><summary>{}</summary><pre>\n{}</pre></details>\n",
                         escapeMarkup(summary), escapeMarkup(preformatted));
}

void Page::plot(const Plot& plot, std::string_view caption) {
    body_ += "<figure>" + plot.svg();
    if (!caption.empty())
        body_ += fmt::format("<figcaption>{}</figcaption>", escapeMarkup(caption));
    body_ += "</figure>\n";
}

std::string Page::html() const {
    return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{0}</title>
<style>{1}</style>
</head>
<body>
<h1>{0}</h1>
{2}</body>
</html>
)",
                       escapeMarkup(title_), styleSheet, body_);
}

} // namespace multimax::lab::report
