package io.cubeforest.sql;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ScriptTest {
    @Test
    void splitsOnlyAtRealSemicolons() {
        assertThat(Script.split("-- a;\nSELECT ';', \";\" /* ; */ FROM t;; \n  SELECT 2; -- end\nSELECT 'open;"))
                .extracting(part -> part.sql().strip())
                .containsExactly("SELECT ';', \";\" /* ; */ FROM t", "SELECT 2", "SELECT 'open;");
    }

    @Test
    void countsPositionsFromTheStartOfTheScript() {
        Script.Part second = Script.split("SELECT 1;\n  SELECT\n2").get(1);
        assertThat(second.relocate("line 1, column 4: wrong")).isEqualTo("line 2, column 6: wrong");
        assertThat(second.relocate("line 2, column 1: wrong")).isEqualTo("line 3, column 1: wrong");
        assertThat(second.relocate("no position")).isEqualTo("no position");
    }
}
