using System.Collections.Concurrent;
using System.Globalization;
using HiMtf.Engine.Records;
using HiMtf.Engine.Sessions;
using HiMtf.Gateway.Configuration;
using HiMtf.Market.Rules;

namespace HiMtf.Tests;

/// <summary>A small made-up venue for tests.</summary>
internal static class Sample
{
    public const string Lajatico = "IT0001345443",
        Bcp = "IT0000220464",
        Valsabbina = "IT0000220449";
    public const string Protected = "XS0000000017",
        Bull = "XS0000000025",
        Call = "XS0000000033",
        Aim = "XS0000000041";
    public const string Wednesday = "2026-10-14T10:00:00";
    public const char Buy = '1',
        Sell = '2';

    public static readonly Actor Tester = new("tester", "a test's change");

    public static readonly Files Venue = new(
        """
        isin,name,segment,reference_price,lot,type,start,end,specialist,symbol
        IT0001345443,LAJATICO,order-driven,49.00,1,,,,,LAJ
        IT0000220464,BCP,order-driven,21.80,1,,,,,
        IT0000220449,VALSABBINA,order-driven,4.50,1,,,,,
        XS0000000017,SAMPLE PROTECTED,hi-cert,100.00,1,INV CP,09:05,17:30,SPEC,
        XS0000000025,SAMPLE BULL,hi-cert,2.00,1,BULL,08:10,21:55,SPEC,
        XS0000000033,SAMPLE CALL,hi-cert,0.004,100,CALL,09:05,17:30,SPEC,
        XS0000000041,SAMPLE AIM,aim,3.00,500,,,,,
        """,
        """
        isin,band,from
        IT0001345443,1,2018-01-03
        IT0000220464,1,2021-04-01
        IT0000220449,2,2018-01-03
        IT0000220449,1,2021-04-01
        XS0000000041,B,2019-02-04
        """,
        """
        comp_id,firm,role,tps
        MEMBER1,BANK1,member,0
        MEMBER2,BANK2,member,0
        SPECIALIST1,SPEC,specialist,0
        DROPCOPY1,BANK1,drop-copy,
        FEED1,VENDOR,market-data,
        """
    );

    /// <summary>The sample venue with one instrument, a certificate.</summary>
    public static Files OneCertificate(decimal reference, string type = "INV CP", string quoting = "") =>
        Venue with
        {
            Instruments =
                $"isin,name,segment,reference_price,type,specialist,quoting\n{Protected},SAMPLE,hi-cert,{reference},{type},SPEC,{quoting}",
        };

    public static long Us(string romeTime) => RomeTime.ToUs(DateTime.Parse(romeTime, CultureInfo.InvariantCulture));

    public static decimal Number(string text) => decimal.Parse(text, CultureInfo.InvariantCulture);

    public static string IsinOf(int number) => $"XS{number:000000000}{Isin.CheckDigit($"XS{number:000000000}")}";
}

/// <summary>A configuration folder's files. The rule tables are the shipped ones.</summary>
internal sealed record Files(
    string Instruments,
    string Bands,
    string Sessions,
    string Holidays = "date",
    string Json = "{}",
    string RiskLimits = "firm"
)
{
    private static readonly ConcurrentDictionary<Files, VenueConfig> _loaded = [];

    public VenueConfig Load() => _loaded.GetOrAdd(this, files =>
        {
            using var folder = new TempFolder();
            return Setup.Load(new Dictionary<string, string> { ["config"] = files.WriteTo(folder) }).Venue;
        });

    public string WriteTo(TempFolder folder)
    {
        folder.Write("config/instruments.csv", Instruments);
        folder.Write("config/bands.csv", Bands);
        folder.Write("config/sessions.csv", Sessions);
        folder.Write("config/holidays.csv", Holidays);
        folder.Write("config/risk-limits.csv", RiskLimits);
        folder.Write("config/gateway.json", Json);
        return folder["config"];
    }
}
