package io.cubeforest.cube;

import io.cubeforest.internal.text.YamlValue;
import java.time.DayOfWeek;
import java.time.Month;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads one entry of {@code dimensions}. */
final class DimensionParser {
    private static final List<String> UNITS =
            List.of("year", "quarter", "month", "week", "day", "hour", "fiscal_year", "fiscal_quarter");
    private static final List<String> DAYS = Arrays.stream(DayOfWeek.values())
            .map(day -> day.name().toLowerCase(Locale.ROOT))
            .toList();
    private static final List<String> TIME_KEYS =
            List.of("field", "format", "wall_clock", "week_start", "fiscal_year_start", "fiscal_year_named_by");
    private static final List<String> EPOCHS =
            List.of("epoch_millis", "epoch_seconds", "epoch_micros", "epoch_nanos", "epoch_days");

    private final YamlValue dimension;
    private final int dimensionIndex;
    private final int firstLevelIndex;
    private final boolean isTime;
    private final Map<String, Draft> drafts = new LinkedHashMap<>();
    private final List<Level> levels = new ArrayList<>();

    /** A level while its mentions in the hierarchies are being gathered. */
    private static final class Draft {
        YamlValue setting;
        final Set<Draft> parents = new LinkedHashSet<>();
        boolean started;

        @Nullable
        Level level;

        Draft(YamlValue setting) {
            this.setting = setting;
        }
    }

    DimensionParser(YamlValue dimension, int dimensionIndex, int firstLevelIndex) {
        this.dimension = dimension;
        this.dimensionIndex = dimensionIndex;
        this.firstLevelIndex = firstLevelIndex;
        this.isTime =
                dimension.find("type").map(type -> type.oneOf(List.of("time"))).isPresent();
    }

    Dimension parse() {
        dimension.allowOnly(Stream.of(List.of("name", "type"), TIME_KEYS, List.of("levels", "hierarchies"))
                .flatMap(List::stream)
                .toArray(String[]::new));
        for (String key : TIME_KEYS) {
            if (!isTime && dimension.find(key).isPresent()) {
                throw dimension
                        .get(key)
                        .error("only a dimension with 'type: time' has a '" + key + "'; add that, or remove this");
            }
        }
        List<List<Draft>> chains = chains().stream().map(this::gather).toList();
        List<List<Level>> hierarchies = new ArrayList<>();
        for (List<Draft> chain : chains) {
            hierarchies.add(chain.stream().map(this::build).toList());
        }
        Level finest = levels.get(levels.size() - 1);
        if (!hierarchies.stream().allMatch(chain -> chain.get(chain.size() - 1) == finest)) {
            throw dimension
                    .get("hierarchies")
                    .error("the hierarchies of a dimension must all end in one finest level; "
                            + "add it to each, or make them separate dimensions");
        }
        requireLevel("week_start", "'week'", level -> level.unit() == TimeUnit.WEEK);
        requireLevel("fiscal_year_start", "'fiscal_year' or 'fiscal_quarter'", Level::isFiscal);
        requireLevel("fiscal_year_named_by", "'fiscal_year' or 'fiscal_quarter'", Level::isFiscal);
        return new Dimension(
                dimension.name(),
                levels,
                hierarchies,
                dimension.find("format").map(DimensionParser::format).orElse(null),
                dimension.flag("wall_clock"));
    }

    /** Or the key would seem to move levels that it does not. */
    private void requireLevel(String key, String units, Predicate<Level> bearsOn) {
        if (dimension.find(key).isPresent() && levels.stream().noneMatch(bearsOn)) {
            throw dimension
                    .get(key)
                    .error("'%s' bears only on a level %s; add one, or remove this".formatted(key, units));
        }
    }

    private BusinessCalendar calendar() {
        return new BusinessCalendar(
                dimension
                        .find("week_start")
                        .map(day -> DayOfWeek.of(DAYS.indexOf(day.oneOf(DAYS)) + 1))
                        .orElse(DayOfWeek.MONDAY),
                dimension
                        .find("fiscal_year_start")
                        .map(month -> Month.of((int) month.number(1, 12)))
                        .orElse(Month.JANUARY),
                dimension
                        .find("fiscal_year_named_by")
                        .filter(end -> end.oneOf(List.of("start", "end")).equals("start"))
                        .isPresent());
    }

    private List<YamlValue> chains() {
        if (dimension.find("levels").isPresent()
                == dimension.find("hierarchies").isPresent()) {
            throw dimension.error("dimension '" + dimension.name() + "' needs either 'levels' or 'hierarchies'");
        }
        return dimension
                .find("levels")
                .map(List::of)
                .orElseGet(() -> dimension.get("hierarchies").someItems());
    }

    private List<Draft> gather(YamlValue chain) {
        List<Draft> gathered = new ArrayList<>();
        for (YamlValue mention : chain.someItems()) {
            Draft draft = drafts.computeIfAbsent(mention.name().toLowerCase(Locale.ROOT), name -> new Draft(mention));
            if (firstLevelIndex + drafts.size() > Cube.LEVELS_MAX) {
                throw mention.error("a cube has at most " + Cube.LEVELS_MAX + " levels");
            }
            if (gathered.contains(draft)) {
                throw mention.error("level '" + mention.name() + "' is in this hierarchy twice");
            }
            if (!mention.isScalar()) {
                if (!draft.setting.isScalar() && !draft.setting.equals(mention)) {
                    throw mention.error(
                            "level '" + mention.name() + "' is already spelled out; write only its name here");
                }
                draft.setting = mention;
            }
            if (!gathered.isEmpty()) {
                draft.parents.add(gathered.get(gathered.size() - 1));
            }
            gathered.add(draft);
        }
        return gathered;
    }

    private Level build(Draft draft) {
        if (draft.level == null) {
            if (draft.started) {
                throw draft.setting.error(
                        "the hierarchies put '" + draft.setting.name() + "' both above and below another level");
            }
            draft.started = true;
            List<Level> parents = draft.parents.stream().map(this::build).toList();
            Level level = isTime ? timeLevel(draft.setting, parents) : plainLevel(draft.setting, parents);
            levels.add(level);
            draft.level = level;
        }
        return draft.level;
    }

    private Level plainLevel(YamlValue level, List<Level> parents) {
        YamlValue options = level.asMapping();
        options.allowOnly("name", "field", "type", "optional");
        Field field =
                new Field(options.find("field").map(YamlValue::text).orElse(level.name()), options.flag("optional"));
        String type = options.find("type")
                .map(given -> given.oneOf(List.of("text", "integer")))
                .orElse("text");
        return new Level(
                level.name(),
                firstLevelIndex + levels.size(),
                dimensionIndex,
                field,
                Level.Type.valueOf(type.toUpperCase(Locale.ROOT)),
                null,
                false,
                BusinessCalendar.STANDARD,
                parents);
    }

    private Level timeLevel(YamlValue level, List<Level> parents) {
        YamlValue options = level.asMapping();
        options.allowOnly("name", "unit");
        if (options.find("unit").isEmpty() && !UNITS.contains(level.name())) {
            throw level.error("'%s' is not a unit of time (%s); to name a level so, write {name: %s, unit: month}"
                    .formatted(level.name(), String.join(", ", UNITS), level.name()));
        }
        String unitName = options.find("unit").map(given -> given.oneOf(UNITS)).orElse(level.name());
        boolean fiscal = unitName.startsWith("fiscal_");
        if (fiscal && dimension.find("fiscal_year_start").isEmpty()) {
            throw level.error(
                    "'%s' needs the dimension's 'fiscal_year_start', such as 4 for April".formatted(level.name()));
        }
        TimeUnit unit = TimeUnit.valueOf(unitName.replace("fiscal_", "").toUpperCase(Locale.ROOT));
        Field field =
                new Field(dimension.find("field").map(SourceParser::timeField).orElse(dimension.name()), false);
        Level.Type type = unit == TimeUnit.YEAR ? Level.Type.INTEGER : Level.Type.TEXT;
        for (Level parent : parents) {
            if (Objects.requireNonNull(parent.unit()).compareTo(unit) >= 0) {
                throw level.error("'%s' is not finer than '%s'; list time levels from coarse to fine%s"
                        .formatted(
                                level.name(),
                                parent,
                                fiscal == parent.isFiscal() ? "" : ", and give each calendar a hierarchy of its own"));
            } else if (unit == TimeUnit.QUARTER && fiscal != parent.isFiscal()) {
                throw level.error(
                        "'%s' is of another calendar than '%s'; give each a hierarchy of its own, as in [[year, quarter, month], [fiscal_year, fiscal_quarter, month]]"
                                .formatted(level.name(), parent));
            }
        }
        return new Level(
                level.name(),
                firstLevelIndex + levels.size(),
                dimensionIndex,
                field,
                type,
                unit,
                fiscal,
                calendar(),
                parents);
    }

    static String format(YamlValue format) {
        if (format.text().startsWith("epoch")) {
            return format.oneOf(EPOCHS);
        }
        try {
            DateTimeFormatter unused = DateTimeFormatter.ofPattern(format.text(), Locale.ROOT);
        } catch (IllegalArgumentException e) {
            throw format.error(
                    "'%s' is not a date pattern such as d/M/yyyy: %s".formatted(format.text(), e.getMessage()));
        }
        // These letters are valid, and silently mean a week's year and a year's day.
        if (format.text().replaceAll("'[^']*'", "").matches(".*[YD].*")) {
            throw format.error("in a date pattern the year is yyyy and the day is d, in lower case, as in d/M/yyyy");
        }
        return format.text();
    }
}
