#include "coordinator/views/report/page.h"

#include <fmt/core.h>

#include "common/base/version.h"
#include "coordinator/views/report/markup.h"

namespace treesolve {
namespace {

// The tones are Okabe and Ito's, which readers with colour blindness can tell apart.
constexpr const char* kStyle = R"(
body{margin:0;background:#f4f5f7;color:#1c2430;font:15px/1.45 system-ui,sans-serif}
main{max-width:1180px;margin:auto;padding:24px;display:flex;flex-wrap:wrap;gap:0 16px}
main>*{flex:1 1 100%;min-width:0;margin:0 0 16px;box-sizing:border-box}
main>.half{flex:1 1 45%;min-width:min(100%,400px)}
main>hr{border:0;margin:0}
h1{margin:0;font-size:26px}
h2,summary{margin:0 0 6px;font-size:17px;font-weight:600}
summary{margin:0;cursor:pointer}
header p,figcaption,footer,th,.headlines dt{margin:0;color:#5b6675;font-weight:400}
header p,td,.warning{overflow-wrap:anywhere}
figcaption,footer{font-size:13px}
.card,.headlines div{background:#fff;border:1px solid #dfe3e8;border-radius:8px;padding:14px 18px;
break-inside:avoid}
.headlines{display:flex;flex-wrap:wrap;gap:16px}
.headlines div{flex:1 1 120px}
.headlines dd{margin:0;font-size:26px;font-weight:600;white-space:nowrap}
.warning{background:#fff6e0;border-color:#e69f00}
.verdict{border-left-width:10px}
.verdict h2{font-size:24px;margin:0;overflow-wrap:anywhere}
.verdict table{margin-top:8px}
.good{background:#eef9f4;border-color:#009e73}
.caution{background:#fff6e0;border-color:#e69f00}
.bad{background:#fdf0e8;border-color:#d55e00}
.scroll{max-height:380px;overflow:auto}
.scroll th{position:sticky;top:0;background:#fff}
.scroll td{overflow-wrap:normal}
.marked td{background:#fff6e0}
table{border-collapse:collapse;font-variant-numeric:tabular-nums}
th,td{padding:3px 18px 3px 0;text-align:left;vertical-align:top}
th{white-space:nowrap}
details table{width:100%;margin-top:6px}
details td{border-top:1px solid #eceff2}
details :is(th,td):not(:first-child){text-align:right;padding:3px 0 3px 18px}
svg{display:block;width:100%;max-height:860px;margin-bottom:6px;font-size:13px}
path{fill:none}
text{fill:#5b6675;dominant-baseline:central}
.middle{text-anchor:middle}.end{text-anchor:end}
.strong{fill:#1c2430;font-weight:600}
.halo{paint-order:stroke;stroke:#fff;stroke-width:4px;stroke-linejoin:round}
.grid{stroke:#e9ecf0}.axis{stroke:#8a94a1}
.tone0{color:#0072b2}.tone1{color:#d55e00}.tone2{color:#009e73}.tone3{color:#cc79a7}
.tone4{color:#e69f00}
.curve{stroke:currentColor;stroke-width:2.2;stroke-linejoin:round;stroke-linecap:round}
.level{stroke:currentColor;stroke-width:1.4;stroke-dasharray:6 4}.tone3 .level{stroke-dasharray:2 3}
.dot{fill:currentColor}
.edge{stroke:#8fb4d1;stroke-linecap:round}
.traffic{fill:#2a6496;font-size:12px}.pill{fill:#fff;stroke:#8fb4d1}
.leader{stroke:#1c2430}
.node{stroke:#39424e;stroke-width:.8}
.cut{stroke:#8a94a1;stroke-width:1.5;stroke-dasharray:4 4}
.cross{stroke:#d55e00;stroke-width:2.5;stroke-linecap:round}
)";

std::string FactRows(const std::vector<Fact>& facts) {
  std::string rows;
  for (const Fact& fact : facts) {
    rows += fmt::format("<tr>{}{}</tr>\n", Element("th", fact.label), Element("td", fact.text));
  }
  return rows.empty() ? "" : "<table>" + rows + "</table>";
}

std::string TableOf(const std::vector<Page::Row>& rows, bool has_remarks) {
  std::string table = "<table>";
  for (size_t i = 0; i < rows.size(); ++i) {
    table += has_remarks && !rows[i].back().empty() ? R"(<tr class="marked">)" : "<tr>";
    for (const std::string& cell : rows[i]) table += Element(i == 0 ? "th" : "td", cell);
    table += "</tr>\n";
  }
  return table + "</table>";
}

}  // namespace

Page::Page(std::string_view title, std::string_view subject)
    : title_(fmt::format("{}: {}", title, subject)),
      body_(fmt::format("<header>{}{}</header>\n", Element("h1", title), Element("p", subject))) {}

void Page::AddVerdict(const Verdict& verdict, const std::vector<Fact>& findings) {
  body_ += fmt::format("<section class=\"card verdict {}\">{}{}</section>\n", Name(verdict.tone),
                       Element("h2", verdict.text), FactRows(findings));
}

void Page::AddHeadlines(const std::vector<Fact>& headlines) {
  body_ += R"(<dl class="headlines">)";
  for (const Fact& fact : headlines) {
    body_ += fmt::format("<div>{}{}</div>", Element("dt", fact.label), Element("dd", fact.text));
  }
  body_ += "</dl>\n";
}

void Page::AddWarnings(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) {
    body_ += fmt::format("<p class=\"card warning\"><b>Warning:</b> {}</p>\n", Escaped(warning));
  }
}

void Page::AddFigure(std::string_view heading, std::string_view svg, std::string_view caption,
                     bool wide) {
  body_ += fmt::format("<figure class=\"card{}\">{}\n{}{}</figure>\n", wide ? "" : " half",
                       Element("h2", heading), svg, Element("figcaption", caption));
}

void Page::AddFacts(const std::vector<Fact>& facts) {
  body_ += R"(<section class="card half"><h2>Summary</h2>)" + FactRows(facts) + "</section>\n";
}

void Page::AddTable(std::string_view heading, const std::vector<Row>& rows) {
  constexpr size_t kLongestOpen = 17;
  body_ += fmt::format("<details class=\"card half\"{}>{}{}</details>\n",
                       rows.size() <= kLongestOpen ? R"( open="")" : "",
                       Element("summary", heading), TableOf(rows, /*has_remarks=*/false));
}

void Page::AddRemarkTable(std::string_view heading, const std::vector<Row>& rows) {
  body_ += fmt::format(
      "<details class=\"card half\" open=\"\">{}<div class=\"scroll\">{}</div></details>\n",
      Element("summary", heading), TableOf(rows, /*has_remarks=*/true));
}

void Page::StartRow() { body_ += "<hr/>\n"; }

std::string Page::ToString() const {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8"/>
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'"/>
<meta name="viewport" content="width=device-width, initial-scale=1"/>
{}
<style>{}</style>
</head>
<body><main>
{}<footer>Written by treesolve {}</footer>
</main></body>
</html>
)",
                     Element("title", title_), kStyle, body_, Version());
}

}  // namespace treesolve
