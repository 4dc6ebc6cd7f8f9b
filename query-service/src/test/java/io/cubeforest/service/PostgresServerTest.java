package io.cubeforest.service;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.Connection;
import java.sql.ResultSet;
import org.junit.jupiter.api.Test;

@PostgresServer.Required
class PostgresServerTest {
    @Test
    void ordersByCodePointAndKnowsTheCaseOfAllLetters() throws Exception {
        try (PostgresServer server = PostgresServer.start();
                Connection connection = server.connect();
                ResultSet row = connection.createStatement().executeQuery("SELECT least('a', 'B') || upper('é')")) {
            assertThat(row.next()).isTrue();
            assertThat(row.getString(1)).isEqualTo("BÉ");
        }
    }
}
