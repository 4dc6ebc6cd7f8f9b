package io.cubeforest.bench.ssb;

import java.time.LocalDate;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Stream;

/** The thirteen queries. Their parameters are drawn at random, with the selectivity of the published ones. */
public enum StarQueries {
    Q1_1,
    Q1_2,
    Q1_3,
    Q2_1,
    Q2_2,
    Q2_3,
    Q3_1,
    Q3_2,
    Q3_3,
    Q3_4,
    Q4_1,
    Q4_2,
    Q4_3;

    private static final List<List<String>> NATIONS = LineOrder.nations();

    public String key() {
        return name().toLowerCase(Locale.ROOT);
    }

    public List<StarQuery> draw(int count, long seed) {
        Random random = new Random(seed);
        return Stream.generate(() -> draw(random)).limit(count).toList();
    }

    /** Draws queries of another kind than the thirteen, as when a team turns to something new. */
    public static List<StarQuery> drawOthers(int count, long seed) {
        Random random = new Random(seed);
        return Stream.generate(() -> new StarQuery.Builder()
                        .in(
                                "c_nation",
                                NATIONS.get(random.nextInt(NATIONS.size())).get(1))
                        .in("p_mfgr", "MFGR#" + (1 + random.nextInt(5)))
                        .revenueBy("month"))
                .limit(count)
                .toList();
    }

    private StarQuery draw(Random random) {
        int year = 1992 + random.nextInt(6);
        LocalDate month = LocalDate.of(year, 1 + random.nextInt(12), 1);
        int discount = random.nextInt(9);
        List<String> place = NATIONS.get(random.nextInt(NATIONS.size()));
        String region = place.get(0);
        String nation = place.get(1);
        int city = random.nextInt(LineOrder.CITIES_PER_NATION);
        Object[] cities = {LineOrder.city(nation, city), LineOrder.city(nation, city + 4L)};
        int maker = 1 + random.nextInt(4);
        Object[] makers = {"MFGR#" + maker, "MFGR#" + (maker + 1)};
        String category = "MFGR#" + maker + (1 + random.nextInt(5));
        int brand = 11 + 10 * random.nextInt(3);
        StarQuery.Builder where = new StarQuery.Builder();
        return switch (this) {
            case Q1_1 ->
                where.in("year", year)
                        .between("discount", discount, discount + 2)
                        .between("quantity", 1, 24)
                        .discounts();
            case Q1_2 ->
                where.month(month)
                        .between("discount", discount, discount + 2)
                        .between("quantity", 26, 35)
                        .discounts();
            case Q1_3 ->
                where.between("day", month, month.plusDays(6))
                        .between("discount", discount, discount + 2)
                        .between("quantity", 26, 35)
                        .discounts();
            case Q2_1 -> where.in("p_category", category).in("s_region", region).revenueBy("year", "p_brand");
            case Q2_2 ->
                where.between("p_brand", category + brand, category + (brand + 7))
                        .in("s_region", region)
                        .revenueBy("year", "p_brand");
            case Q2_3 ->
                where.in("p_brand", category + brand).in("s_region", region).revenueBy("year", "p_brand");
            case Q3_1 ->
                where.in("c_region", region)
                        .in("s_region", region)
                        .between("year", 1992, 1997)
                        .rankedRevenueBy("c_nation", "s_nation", "year");
            case Q3_2 ->
                where.in("c_nation", nation)
                        .in("s_nation", nation)
                        .between("year", 1992, 1997)
                        .rankedRevenueBy("c_city", "s_city", "year");
            case Q3_3 ->
                where.in("c_city", cities)
                        .in("s_city", cities)
                        .between("year", 1992, 1997)
                        .rankedRevenueBy("c_city", "s_city", "year");
            case Q3_4 ->
                where.in("c_city", cities)
                        .in("s_city", cities)
                        .month(month)
                        .rankedRevenueBy("c_city", "s_city", "year");
            case Q4_1 ->
                where.in("c_region", region)
                        .in("s_region", region)
                        .in("p_mfgr", makers)
                        .profitBy("year", "c_nation");
            case Q4_2 ->
                where.in("c_region", region)
                        .in("s_region", region)
                        .between("year", year, year + 1)
                        .in("p_mfgr", makers)
                        .profitBy("year", "s_nation", "p_category");
            case Q4_3 ->
                where.in("c_region", region)
                        .in("s_nation", nation)
                        .between("year", year, year + 1)
                        .in("p_category", category)
                        .profitBy("year", "s_city", "p_brand");
        };
    }
}
