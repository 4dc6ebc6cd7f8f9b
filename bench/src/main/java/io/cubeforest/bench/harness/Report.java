package io.cubeforest.bench.harness;

import static java.util.Objects.requireNonNull;

import java.io.PrintWriter;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** The figures of a run. A key ends in its unit, unless it is a ratio or a count. */
public final class Report {
    private record Figure(double value, String basis) {}

    private final Map<String, Figure> figures = new LinkedHashMap<>();
    private final PrintWriter progress;

    public Report(PrintWriter progress) {
        this.progress = progress;
    }

    /** Notes a figure, and what it was measured on. */
    public void put(String key, double value, String basis) {
        figures.put(key, new Figure(value, basis));
        progress.println("  " + key + " " + spell(value));
        progress.flush();
    }

    public void ratio(String key, String numerator, String denominator) {
        put(key, get(numerator) / get(denominator), numerator + " / " + denominator);
    }

    public void least(String key, List<String> keys) {
        String least = Collections.min(keys, Comparator.comparingDouble(this::get));
        put(key, get(least), least + ", the least of " + keys.size());
    }

    public boolean has(String key) {
        return figures.containsKey(key);
    }

    public double get(String key) {
        return requireNonNull(figures.get(key), key).value();
    }

    /** Prints the figures that have targets, and then the others. */
    public void print(List<Target> targets, PrintWriter out) {
        Map<String, Figure> others = new LinkedHashMap<>(figures);
        Table judged = new Table("Targets", "Key", "Measured", "Target", "Result", "Basis");
        for (Target target : targets) {
            Figure figure = others.remove(target.key());
            if (figure != null) {
                judged.add(
                        target.key(),
                        spell(figure.value()),
                        target,
                        target.isMetBy(figure.value()) ? "met" : "MISSED",
                        figure.basis());
            }
        }
        if (others.size() < figures.size()) {
            judged.print(out);
        }
        Table rest = new Table("Figures", "Key", "Measured", "Basis");
        others.forEach((key, figure) -> rest.add(key, spell(figure.value()), figure.basis()));
        rest.print(out);
    }

    /** Returns one line. */
    public String json() {
        return figures.keySet().stream()
                .map(key -> "\"" + key + "\": "
                        + BigDecimal.valueOf(get(key)).stripTrailingZeros().toPlainString())
                .collect(Collectors.joining(", ", "{", "}"));
    }

    /** Keeps three digits, or all those before the point. */
    static String spell(double value) {
        return value >= 100
                ? String.format(Locale.ROOT, "%,.0f", value)
                : BigDecimal.valueOf(value)
                        .round(new MathContext(3))
                        .stripTrailingZeros()
                        .toPlainString();
    }
}
