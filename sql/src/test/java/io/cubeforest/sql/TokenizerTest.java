package io.cubeforest.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.cubeforest.sql.Token.Kind;
import java.math.BigDecimal;
import java.time.LocalDate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TokenizerTest {
    @Test
    void readsLiteralsExactlyAndNumbersParameters() {
        assertThat(Tokenizer.read("7 1.50 9223372036854775808 'it''s \\' DATE '2024-02-29' true null ? ?"))
                .filteredOn(Token::isValue)
                .extracting(Token::value)
                .containsExactly(
                        7L,
                        new BigDecimal("1.50"),
                        new BigDecimal("9223372036854775808"),
                        "it's \\",
                        LocalDate.of(2024, 2, 29),
                        true,
                        null,
                        0,
                        1);
    }

    @Test
    void tellsKeywordsFromNamesAndSkipsNestedComments() {
        assertThat(Tokenizer.read("select /* a /* b */ c */ year, s.\"from\" -- d"))
                .extracting(Token::kind, Token::text, Token::qualifier, Token::start)
                .containsExactly(
                        tuple(Kind.SYNTAX, "SELECT", null, 0),
                        tuple(Kind.WORD, "year", null, 25),
                        tuple(Kind.SYNTAX, ",", null, 29),
                        tuple(Kind.QUOTED, "from", "s", 31),
                        tuple(Kind.END, "", null, 44));
    }

    @ParameterizedTest
    @ValueSource(strings = {"city", "order", "Null", "two words", "a\"b", "it's", "Köln", "1st", "a.b", "--", ";"})
    void readsBackWhatWasQuoted(String text) {
        assertThat(Tokenizer.read(SqlQuoting.name(text) + " " + SqlQuoting.text(text)))
                .satisfiesExactly(
                        name -> assertThat(name.isName() ? name.text() : null).isEqualTo(text),
                        literal -> assertThat(literal.value()).isEqualTo(text),
                        end -> assertThat(end.kind()).isEqualTo(Kind.END));
    }
}
