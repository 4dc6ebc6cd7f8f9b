package io.cubeforest.bench.harness;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Ratios beside their targets on a logarithmic axis, as SVG in mid tones that show on white and on black. */
public final class Chart {
    private static final int LEFT = 210;
    private static final int WIDTH = 440;
    private static final int TOP = 44;
    private static final int ROW = 32;

    private Chart() {}

    /** Draws those of the targets that were measured. */
    public static String svg(Report report, List<Target> targets) {
        List<Target> rows =
                targets.stream().filter(target -> report.has(target.key())).toList();
        double[] powers = rows.stream()
                .flatMap(target -> Stream.of(target.bound(), report.get(target.key())))
                .mapToDouble(Math::log10)
                .toArray();
        int low = (int) Math.ceil(Arrays.stream(powers).min().orElse(0)) - 1;
        int high = (int) Math.floor(Arrays.stream(powers).max().orElse(0)) + 1;
        double decade = (double) WIDTH / (high - low);
        int bottom = TOP + ROW * rows.size();

        StringBuilder svg = new StringBuilder();
        add(
                svg,
                "<svg xmlns='http://www.w3.org/2000/svg' width='780' height='%d' viewBox='0 0 780 %<d' role='img' "
                        + "font-family='system-ui, sans-serif' font-size='14' fill='#747d88'>",
                bottom + 32);
        add(svg, "<title>Cubeforest's speed over each peer's, against its target</title>");
        add(svg, "<text x='%d' y='22'>Dot: our speed over the peer's. Bar: the target.</text>", LEFT);
        for (int power = low; power <= high; power++) {
            double x = LEFT + (power - low) * decade;
            add(
                    svg,
                    "<path d='M%.1f %dV%d' stroke='#747d88' opacity='%s'/>",
                    x,
                    TOP,
                    bottom,
                    power == 0 ? "0.7" : "0.25");
            add(
                    svg,
                    "<text x='%.1f' y='%d' text-anchor='middle'>%s×</text>",
                    x,
                    bottom + 20,
                    Report.spell(Math.pow(10, power)));
        }
        for (int row = 0; row < rows.size(); row++) {
            Target target = rows.get(row);
            double value = report.get(target.key());
            double x = LEFT + (Math.log10(value) - low) * decade;
            double goal = LEFT + (Math.log10(target.bound()) - low) * decade;
            int y = TOP + ROW * row + ROW / 2;
            String colour = target.isMetBy(value) ? "#2f81f7" : "#d9622b";
            add(
                    svg,
                    "<text x='%d' y='%d' text-anchor='end'>%s</text>",
                    LEFT - 14,
                    y + 5,
                    target.key().replace('_', ' '));
            add(svg, "<path d='M%.1f %dH%.1f' stroke='%s' stroke-width='2'/>", goal, y, x, colour);
            add(svg, "<path d='M%.1f %dv20' stroke='#747d88' stroke-width='3'/>", goal, y - 10);
            add(svg, "<circle cx='%.1f' cy='%d' r='6' fill='%s'/>", x, y, colour);
            add(
                    svg,
                    "<text x='%.1f' y='%d'><tspan fill='%s' font-weight='600'>%s×</tspan> (%s)</text>",
                    Math.max(x, goal) + 12,
                    y + 5,
                    colour,
                    Report.spell(value),
                    Report.spell(target.bound()));
        }
        return svg + "</svg>\n";
    }

    private static void add(StringBuilder svg, String format, Object... values) {
        svg.append(String.format(Locale.ROOT, format, values)).append('\n');
    }
}
