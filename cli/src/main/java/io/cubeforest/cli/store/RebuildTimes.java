package io.cubeforest.cli.store;

import io.cubeforest.error.CubeforestException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeParseException;
import org.jspecify.annotations.Nullable;

/** Reads the values of {@code --keep-since} and {@code --since}. */
final class RebuildTimes {
    private RebuildTimes() {}

    static @Nullable LocalDate firstDay(@Nullable String keepSince) {
        try {
            return keepSince == null ? null : LocalDate.parse(keepSince);
        } catch (DateTimeParseException e) {
            throw CubeforestException.invalid("--keep-since is a day such as 2024-03-01, not '" + keepSince + "'");
        }
    }

    /** A time with no offset is in the cube's zone. Few digits are refused, lest seconds or a year pass for millis. */
    static Instant instant(String text, ZoneId zone) {
        try {
            String iso = text.replace(' ', 'T');
            Instant instant;
            if (text.matches("\\d{12,14}")) {
                instant = Instant.ofEpochMilli(Long.parseLong(text));
            } else if (!iso.contains("T")) {
                instant = LocalDate.parse(iso).atStartOfDay(zone).toInstant();
            } else if (iso.matches(".*T.*[Z+-].*")) {
                instant = OffsetDateTime.parse(iso).toInstant();
            } else {
                instant = LocalDateTime.parse(iso).atZone(zone).toInstant();
            }
            return Instant.ofEpochMilli(Math.max(0, instant.toEpochMilli()));
        } catch (DateTimeParseException | ArithmeticException e) {
            throw CubeforestException.invalid(
                    "--since is a time such as 2024-03-01, 2024-03-01T08:00:00Z or 1709280000000, not '" + text + "'");
        }
    }
}
