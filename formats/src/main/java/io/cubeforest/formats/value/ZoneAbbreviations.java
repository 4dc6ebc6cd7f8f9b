package io.cubeforest.formats.value;

import io.cubeforest.error.BadEventException;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** What the letters after a time stand for. Some, such as CST, mean one thing in Chicago and another in Shanghai. */
final class ZoneAbbreviations {
    /** Each abbreviation's offsets, by the start of the name of the cube's zone. The first that fits holds. */
    private static final String TABLE = """
            Z +00; UT +00; UTC +00; GMT +00; WET +00; WEST +01; CET +01; CEST +02; MEZ +01; MESZ +02; EET +02; EEST +03
            MSK +03; TRT +03; IDT +03; WAT +01; CAT +02; SAST +02; EAT +03; PKT +05; ICT +07; WIB +07; WITA +08; WIT +09
            HKT +08; SGT +08; MYT +08; PHT +08; JST +09; KST +09; AWST +08; ACST +09:30; ACDT +10:30; AEST +10; AEDT +11
            NZST +12; NZDT +13; NST -03:30; NDT -02:30; ADT -03; BRT -03; ART -03; EST -05; EDT -04; MST -07; MDT -06
            PDT -07; AKST -09; AKDT -08; HST -10
            PST Asia/Manila=+08 -08
            CDT America/Havana=-04 -05
            CST America/Havana=-05 America/=-06 US/=-06 Canada/=-06 Mexico/=-06 Asia/=+08 PRC=+08
            IST Europe/Dublin=+01 Eire=+01 Asia/Jerusalem=+02 Asia/Tel_Aviv=+02 Israel=+02 Asia/=+05:30
            BST Europe/=+01 GB=+01 Asia/Dhaka=+06
            AST America/=-04 Canada/=-04 Atlantic/=-04 Asia/=+03
            GST Asia/=+04""";

    private static final Map<String, List<String>> MEANINGS = Arrays.stream(TABLE.split("; |\n"))
            .map(entry -> List.of(entry.split(" ")))
            .collect(Collectors.toUnmodifiableMap(words -> words.get(0), words -> words.subList(1, words.size())));

    /** A regular expression for any one of them. */
    static final String ANY = String.join("|", MEANINGS.keySet());

    private ZoneAbbreviations() {}

    /** Returns the offset, or throws {@link BadEventException} if the cube's zone does not tell which is meant. */
    static ZoneOffset offset(String abbreviation, ZoneId cubeZone) {
        for (String meaning : MEANINGS.getOrDefault(abbreviation.toUpperCase(Locale.ROOT), List.of())) {
            int equals = meaning.indexOf('=');
            if (equals < 0 || cubeZone.getId().startsWith(meaning.substring(0, equals))) {
                return ZoneOffset.of(meaning.substring(equals + 1));
            }
        }
        throw new BadEventException(("has the zone %s, which has several meanings; give the cube the 'time_zone' that "
                        + "calls itself so, or write an offset such as -06:00")
                .formatted(abbreviation));
    }
}
