using System.Diagnostics;
using System.Text.Json;
using HiMtf.Market.Storage;

namespace HiMtf.Tests;

public sealed class NearMissTests : AdminFixture
{
    private static readonly Files _slips = Sample.Venue with
    {
        Instruments = Sample.Venue.Instruments.Replace(
            "08:10,21:55,SPEC",
            "08:10,21:55,SEPC",
            StringComparison.Ordinal
        ),
        Bands = $"{Sample.Venue.Bands}\n{IsinOf(5)},1,2020-01-01",
        Sessions = Sample.Venue.Sessions.Replace("DROPCOPY1,BANK1", "DROPCOPY1,BNAK1", StringComparison.Ordinal),
    };

    private static readonly string[] _warnings =
    [
        "no firm BNAK1 has a session that trades, so this copies nothing; the nearest is BANK1",
        "no firm SEPC has a specialist session, so nobody can quote; the nearest is SPEC",
        "holiday.csv: this is not read; the nearest name is holidays.csv",
        "gatway.json: this is not read; the nearest name is gateway.json",
        "times.csv: this is not read; the nearest name is rules/times.csv",
        "HIMTF_DURABILTY: there is no such setting, so this is ignored; the nearest is HIMTF_DURABILITY",
        $"{IsinOf(5)} is not listed, so its band does nothing; the nearest is XS",
    ];

    [Fact]
    public async Task Validate_a_start_and_a_reload_each_warn_with_the_nearest_name()
    {
        string config = _slips.WriteTo(Folder);
        foreach (string name in (string[])["holiday.csv", "gatway.json", "times.csv", "README.txt"])
            Folder.Write($"config/{name}", "");
        var validate = GatewayProcess.Command("validate", "--config", config);
        Misspell(validate);

        var (exitCode, output, error) = await GatewayProcess.RunApartAsync(validate);
        Running = await GatewayProcess.StartAsync(config, Folder["data"], adjust: Misspell);
        var reload = JsonElement.Parse((await CallAsync("POST", "/api/reload?preview=true")).Text);

        Assert.Equal((0, "valid: 7 instruments and 5 sessions"), (exitCode, output.TrimEnd()));
        error.Says(_warnings);
        Assert.DoesNotContain("README", error, StringComparison.Ordinal);
        string.Join('\n', reload.GetProperty("warnings").EnumerateArray()).Says(_warnings);
        (await Running.StopAsync()).Says([$"Read the configuration in {config}: 7 instruments", .. _warnings]);

        static void Misspell(ProcessStartInfo command) => command.Environment["HIMTF_DURABILTY"] = "os";
    }

    [Fact]
    public async Task A_file_in_the_wrong_case_is_read_or_named()
    {
        string config = Sample.Venue.WriteTo(Folder);
        File.Delete(Folder["config/gateway.json"]);
        Folder.Write("config/Gateway.json", "{}");

        var (_, _, error) = await GatewayProcess.RunAsync("validate", "--config", config);

        bool isNamed = error.Contains("Gateway.json: this is not read", StringComparison.Ordinal);
        Assert.NotEqual(File.Exists(Folder["config/gateway.json"]), isNamed);
    }

    [Fact]
    public async Task Validate_says_what_it_checked_and_takes_a_folder()
    {
        string broken = (Sample.Venue with { Holidays = "date\nsoon" }).WriteTo(Folder);
        var inside = GatewayProcess.Command("validate");
        inside.WorkingDirectory = broken;

        var ofSample = await GatewayProcess.RunApartAsync(inside);
        var ofFolder = await GatewayProcess.RunAsync("validate", broken);

        ofSample.Error.Says("Checking the embedded sample", "instruments.csv in this folder is not read");
        Assert.Equal((0, 1), (ofSample.ExitCode, ofFolder.ExitCode));
        (ofFolder.Error + ofFolder.Output).Says($"Checking the configuration in {broken}", "'soon' is not a date");
    }

    [Fact]
    public async Task Nats_credentials_in_the_working_folder_are_refused_with_where_they_belong()
    {
        const string Json = """{ "durability": "cluster", "nats": "127.0.0.1:4222", "natsCredentials": "a.creds" }""";
        string config = (Sample.Venue with { Json = Json }).WriteTo(Folder);
        Folder.Write("a.creds", "BEGIN NATS USER JWT\nBEGIN USER NKEY SEED");
        var validate = GatewayProcess.Command("validate", config);
        validate.WorkingDirectory = Folder.Path;

        var (exitCode, output, error) = await GatewayProcess.RunApartAsync(validate);

        Assert.Equal(1, exitCode);
        (error + output).Says(Path.Combine(config, "a.creds"), "starts from the configuration folder");
    }

    [Fact]
    public void Italian_tables_with_totals_give_the_clean_configuration()
    {
        var clean = Sample.Venue with
        {
            Sessions = $"{Sample.Venue.Sessions}\nT1,TOTAL,member,",
            Holidays = "date\n2026-11-02",
            RiskLimits = "firm,max_open_value,on_breach\nBANK1,1500.5,block\nTOTAL,7,",
        };
        var italian = clean with
        {
            Sessions = clean
                .Sessions.Replace("comp_id,firm,role", "Sessione,Intermediario,Ruolo", StringComparison.Ordinal)
                .Replace(",member", ",Aderente", StringComparison.Ordinal),
            Bands = clean.Bands.Replace("isin,band,from", "Codice ISIN,Banda,Dal", StringComparison.Ordinal),
            Holidays = "Data;Festività\n02/11/2026;Patrono\nTotale;1",
            RiskLimits =
                "Società;Controvalore massimo aperto;Azione\nBANK1;1.500,50;blocca\nTOTAL;7;\nTotale;1.507,50;",
        };

        Assert.Equal(2, italian.Load().Rulebook.RiskLimits.Length);
        Assert.True(StoredJson.AreEqual(clean.Load().Rulebook, italian.Load().Rulebook));
    }

    [Theory]
    [InlineData("holidays.csv", "2026-10-15,x\ndate,name", "line 1: this reads as a whole row")]
    [InlineData("risk-limits.csv", "firm,max_order_value,max_open_value\nBANK1,1,000", "and 000 as the next cell")]
    [InlineData("risk-limits.csv", "firm,max_order_value\n#RIF!,500", "'#RIF!' is a formula's error")]
    public async Task No_row_of_a_table_is_lost_or_split_in_silence(string file, string text, string message)
    {
        string config = Sample.Venue.WriteTo(Folder);
        Folder.Write($"config/{file}", text);

        var (_, output, error) = await GatewayProcess.RunAsync("validate", config);

        (output + error).Says(message);
    }

    [Fact]
    public void A_holiday_whose_name_reads_like_a_total_is_a_holiday() =>
        Assert.Single(
            (Sample.Venue with { Holidays = "date,name\n2026-10-15,Chiusura totale" }).Load().Rulebook.Holidays
        );
}
