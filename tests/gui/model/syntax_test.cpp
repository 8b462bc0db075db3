#include "compiler/joyce/token.hpp"
#include "lab/guests/assembly/language.hpp"
#include "lab/guests/joyce/language.hpp"
#include "tests/catch.hpp"
#include "ui/gui/model/syntax.hpp"
#include "ui/gui/model/text_editor.hpp"

namespace multimax::gui::model {
namespace {

const lab::Syntax& joyceSyntax = lab::joyceLanguage().syntax;
const lab::Syntax& assemblySyntax = lab::assemblyLanguage().syntax;

// A letter for each byte: Keyword, sTandard name, Label, Number, String or Comment.
std::string stylesIn(Highlighter& highlighter, const TextBuffer& buffer) {
    std::string letters;
    for (std::size_t line = 0; line < buffer.lineCount(); ++line) {
        letters += line > 0 ? "\n" : "";
        for (const Style style : highlighter.stylesOf(buffer, line))
            letters += ".KTLNSC"[static_cast<int>(style)];
    }
    return letters;
}

std::string stylesIn(const lab::Syntax& syntax, const std::string& text) {
    Highlighter highlighter(syntax);
    return stylesIn(highlighter, TextBuffer(text));
}

} // namespace

TEST_CASE("Joyce is coloured by its own rules") {
    CHECK(stylesIn(joyceSyntax, "VAR end1: real; 1..2 1.5e-3 '{' x") ==
          /*                    */ "KKK.......TTTT..N..N.NNNNNN.SSS..");
    CHECK(stylesIn(joyceSyntax, "a{ {\nif }\n*) }if(* } *)'open\nif") ==
          /*                    */ ".CCC\nCCCC\nCCCCKKCCCCCCCSSSSS\nKK");
    for (auto word = static_cast<int>(joyce::TokenKind::Agent);
         word <= static_cast<int>(joyce::TokenKind::While); ++word) {
        const std::string text(spelling(static_cast<joyce::TokenKind>(word)));
        CHECK(stylesIn(joyceSyntax, text) == std::string(text.size(), 'K'));
    }
}

TEST_CASE("assembly is coloured by its own rules") {
    CHECK(stylesIn(assemblySyntax, "go: movd 0x1f, R0; br go # it's /*\nn = 1") ==
          /*                       */ "LLL.KKKK.NNNN..TT..KK....CCCCCCCCC\nL...N");
    CHECK(stylesIn(assemblySyntax, R"(1: .byte '#, "\"#", '\n', r1)") ==
          /*                         */ "LL.KKKKK.SS..SSSSS..SSSS..TT");
    CHECK(stylesIn(assemblySyntax, "/* /*\n*/ nop '") == "CCCCC\nCC.KKK.S");
}

TEST_CASE("an edit recolours the lines after it") {
    TextEditor editor("if\nif\nif");
    Highlighter highlighter(joyceSyntax);
    CHECK(stylesIn(highlighter, editor.buffer()) == "KK\nKK\nKK");
    editor.move(Motion::LineEnd);
    editor.type("{");
    CHECK(stylesIn(highlighter, editor.buffer()) == "KKC\nCC\nCC");
    editor.undo();
    CHECK(stylesIn(highlighter, editor.buffer()) == "KK\nKK\nKK");
}

} // namespace multimax::gui::model
