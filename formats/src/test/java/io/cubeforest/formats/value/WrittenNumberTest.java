package io.cubeforest.formats.value;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WrittenNumberTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            12            | 12         | 12
            -12.50        | -12.50     |
            12,5          |            | 12.5
            .5            | 0.5        |
            1,234         | 1234       | 1.234
            0,234         |            | 0.234
            1234.567      | 1234.567   |
            1,234,567.89  | 1234567.89 |
            1.234.567,89  |            | 1234567.89
            1\u00a0234,5  |            | 1234.5
            1'234.50      | 1234.50    |
            12,34,567     | 1234567    |
            $1,234.50     | 1234.50    |
            -$5.10        | -5.10      |
            $-5.10        | -5.10      |
            (12.50)       | -12.50     |
            ($12.50)      | -12.50     |
            $ (12.50)     | -12.50     |
            12.50-        | -12.50     |
            −12,50 €      |            | -12.50
            12,-          |            | 12.0
            EUR 12,50     |            | 12.50
            Fr. 12.50     | 12.50      |
            R$ 1.234,50   |            | 1234.50
            $ -           | 0          | 0
            1.5E+3        | 1.5E+3     |
            1,5e-3        |            | 0.0015
            １２．５       | 12.5       |
            """)
    void readsASpellingOnlyUnderTheMarksThatItFits(String text, BigDecimal withPoint, BigDecimal withComma) {
        assertThat(WrittenNumber.parse(text, DecimalMark.POINT)).isEqualTo(withPoint);
        assertThat(WrittenNumber.parse(text, DecimalMark.COMMA)).isEqualTo(withComma);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "-",
                ".",
                "NaN",
                "n/a",
                "12%",
                "12 kg",
                "1.2.3",
                "1,2,3",
                "1 2",
                "--5",
                "(-5)",
                "(5",
                "5-3",
                "$5 €",
                "1e99999",
                "10²",
                "2024-03-01",
                "ca. 5",
                "1,234.5,6",
                "5k"
            })
    void refusesWhatIsNotPlainlyANumber(String text) {
        assertThat(WrittenNumber.parse(text, DecimalMark.POINT)).isNull();
        assertThat(WrittenNumber.parse(text, DecimalMark.COMMA)).isNull();
    }
}
