using System.Collections.Concurrent;
using HiMtf.Engine.Sessions;
using HiMtf.Gateway.Input;
using HiMtf.Market.Rules;

namespace HiMtf.Tests;

/// <summary>
/// The configurations that the simulation's operator reloads: a base, and variants with a few cells edited.
/// </summary>
internal static class SimConfig
{
    public const string Looper = "LOOPER1";
    public const int Variants = 120;

    /// <summary>Its orders never rest, so a reload is free to make it anything.</summary>
    public const string Idle = Call;

    public const int SteadyCollarPercent = 50;

    /// <summary>Two shares whose rows no variant edits.</summary>
    public static readonly string[] Steady = [IsinOf(901), IsinOf(902)];

    private static readonly string _instruments = $"""
        isin,name,segment,reference_price,lot,tick,type,start,end,specialist,collar_percent
        {Protected},SAMPLE PROTECTED,hi-cert,100,1,,INV CP,09:05,17:30,SPEC,
        {Aim},SAMPLE AIM,aim,3,500,,BULL,,,,
        {Bcp},BCP,order-driven,21.80,1,,BULL,,,,
        {Bull},SAMPLE BULL,hi-cert,2,1,,BULL,08:10,21:55,SPEC,
        {Idle},SAMPLE IDLE,hi-cert,10,1,,CALL,08:10,21:55,SPEC,
        {Steady[0]},SAMPLE STEADY,aim,10,1,0.1,,,,,{SteadyCollarPercent}
        {Steady[1]},SAMPLE STEADIER,aim,10,1,0.1,,,,,{SteadyCollarPercent}
        """;

    private const string Bands = $"""
        isin,band,from
        {Protected},6,2018-01-03
        {Aim},B,2018-01-03
        {Bcp},1,2018-01-03
        {Bull},6,2018-01-03
        {Idle},6,2018-01-03
        """;

    private const string Sessions = $"""
        comp_id,firm,role,tps,cancel_on_disconnect,self_trade
        MEMBER1,BANK1,member,0,no,
        MEMBER2,BANK2,member,20,yes,cancel-resting
        SPECIALIST1,SPEC,specialist,,no,cancel-incoming
        DROPCOPY1,BANK1,drop-copy,,,
        {Looper},BANK3,member,0,yes,
        {SimProber.CompId},{SimProber.Firm},member,0,no,
        {SimTenant.CompId},BANK6,member,0,no,
        """;

    private static readonly ConcurrentDictionary<int, VenueConfig> _loaded = [];

    // Each is a column, and then the values that it may take.
    private static readonly string[] _instrumentEdits =
    [
        "name|RENAMED",
        "segment|hi-cert|aim|bit-eq|order-driven",
        "segment|aim|order-driven",
        "reference_price|3.1|22|98|0.000001",
        "symbol|SYM",
        "currency|USD",
        "lot|1|2|500",
        "tick|0.01|0.5",
        "collar_percent|0.5|3|90",
        "max_quantity|2|1000",
        "max_value|150|1000000",
        "period_start|2025-10-17|2026-08-16",
        "min_period_volume|1000",
        "reset_turnover|1",
        "type|BEAR|INV NP",
        "start|08:10|14:30",
        "end|17:30|21:55",
        "specialist|BANK2|NOBODY",
        "quoting|mifid2|bid-only",
        "isin|XS0000000058",
    ];

    private static readonly string[] _bandEdits = ["band|1|3|F", "from|2026-10-16", "average_daily_trades|5|20000"];

    private static readonly string[] _sessionEdits =
    [
        "firm|BANK1|BANK2|SPEC",
        "firm|BANK1|BANK2|BANK4",
        "role|member|specialist|drop-copy|market-data",
        "tps|0|3|1000",
        "cancel_on_disconnect|yes|no",
        "disconnect_grace_ms|0|400",
        "self_trade|allow|cancel-resting|cancel-incoming",
        "dialect|mifid",
        "timestamps|microseconds",
    ];

    // These need the member to do something too, and the looper does not mind being turned away.
    private static readonly string[] _looperEdits =
    [
        $"password_hash|pbkdf2-sha512:1:{new string('0', 32)}:{new string('0', 64)}",
        "allow|192.0.2.1|127.0.0.1",
        "reset_on_logon|yes",
        "sequence_reset|daily|weekly",
        "comp_id|LOOPER2",
    ];

    private static readonly string[] _marketEdits =
    [
        "auctionCollarPercent|1",
        "collarStepPercent|10",
        "periodMonths|1",
        "periodsPerYear|1",
        "auctionValidityDays|3",
        "validForAuctionOnAuctionDayOnly|true",
        "continuousCollarPercent|0.5",
        "continuousValidityDays|1",
        "shareMaxQuantity|3",
        "shareMaxValue|2000",
        "preTradingMinutes|120",
        "circuitBreakerSeconds|1",
        "dynamicPriceQuotes|1",
        "rfeTimeoutMs|50",
        "defaultTps|2",
        "maxOrdersPerDay|40",
        "maxOrdersPerDay|100",
        "maxOrdersPerDay|400",
    ];

    /// <summary>Variant 0 is the base.</summary>
    public static VenueConfig Load(int variant) => _loaded.GetOrAdd(variant, Make);

    /// <param name="firm">Null for a configuration without the tenant.</param>
    public static VenueConfig WithTenantAt(string firm, VenueConfig config)
    {
        var others = config.Rulebook.Members[..^1];
        if (firm is null)
        {
            var profiles = config.Profiles.Where(profile => profile.Key != SimTenant.CompId).ToDictionary();
            return new VenueConfig(config.Rulebook with { Members = others }, profiles);
        }

        var tenant = config.Rulebook.Members[^1] with { Firm = firm };
        return config with { Rulebook = config.Rulebook with { Members = [.. others, tenant] } };
    }

    private static VenueConfig Make(int variant)
    {
        if (variant == 0)
            return new Files(_instruments, Bands, Sessions, RiskLimits: SimProber.Limits).Load();
        for (var random = new Random(variant); ; )
        {
            try
            {
                return EditRest(Edit(variant, random).Load(), variant);
            }
            catch (InputException)
            {
                // The edits contradict each other. The operator tries again.
            }
        }
    }

    // Each list's edits are taken in turn, so that none is left out.
    private static Files Edit(int variant, Random random)
    {
        var instruments = new Table(_instruments);
        instruments.Edit(_instrumentEdits[variant % _instrumentEdits.Length], random.Next(5), random);
        instruments.Edit(_instrumentEdits[random.Next(3)], row: 4, random);
        var bands = new Table(Bands);
        bands.Edit(_bandEdits[variant % _bandEdits.Length], random.Next(5), random);
        var sessions = new Table(Sessions);
        sessions.Edit(_sessionEdits[variant % _sessionEdits.Length], random.Next(5), random);
        if (variant % 4 == 0)
            sessions.Edit(_looperEdits[variant / 4 % _looperEdits.Length], row: 4, random);
        if (variant % 6 == 1)
            sessions.Edit("disconnect_grace_ms|400", row: 1, random);
        if (variant % 5 == 0)
            sessions.Edit(_sessionEdits[0], row: random.Next(2) * 3, random);

        string holidays = variant % 7 == 0 ? $"date\n2026-10-{random.GetItems([15, 16, 19, 23], 1)[0]}" : "date";
        string[] setting = _marketEdits[variant % _marketEdits.Length].Split('|');
        return new Files(
            $"{instruments}",
            $"{bands}",
            $"{sessions}",
            holidays,
            $$"""{ "market": { "{{setting[0]}}": {{setting[1]}} } }""",
            SimProber.Limits
        );
    }

    // A client certificate would need TLS, and the rule tables are not among the sample's files.
    private static VenueConfig EditRest(VenueConfig config, int variant)
    {
        if (variant % 29 == 0 && config.Profiles.TryGetValue(Looper, out var profile))
        {
            var certified = profile with { Credentials = new Credentials([], [new string('0', 64)], []) };
            return config with
            {
                Profiles = new Dictionary<string, SessionProfile>(config.Profiles) { [Looper] = certified },
            };
        }

        Dated<OtrRow[]> strict = new([new(default, [new(Role.Member, 1, 1, 1), new(Role.Specialist, 2, 1, 2)])]);
        var rulebook = config.Rulebook;
        return variant % 3 == 0
            ? config with
            {
                Rulebook = rulebook with { Tables = rulebook.Tables with { Otr = strict } },
            }
            : config;
    }

    private sealed class Table(string csv)
    {
        private readonly List<List<string>> _lines =
        [
            .. csv.ReplaceLineEndings("\n").Split('\n').Select(line => line.Split(',').ToList()),
        ];

        public void Edit(string edit, int row, Random random)
        {
            string[] words = edit.Split('|');
            if (!_lines[0].Contains(words[0]))
                _lines.ForEach(line => line.Add(line == _lines[0] ? words[0] : ""));
            _lines[row + 1][_lines[0].IndexOf(words[0])] = words[random.Next(1, words.Length)];
        }

        public override string ToString() => string.Join('\n', _lines.Select(line => string.Join(',', line)));
    }
}
