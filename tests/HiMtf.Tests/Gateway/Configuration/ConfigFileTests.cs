using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using HiMtf.Gateway.Configuration;
using HiMtf.Gateway.Input;
using HiMtf.Market.Rules;

namespace HiMtf.Tests;

public sealed class ConfigFileTests : IDisposable
{
    private static readonly Dictionary<string, (string Clean, string Italian)> _files = new()
    {
        ["instruments.csv"] = (
            """
            isin,name,segment,reference_price,lot,type,start,end
            IT0000220449,CITTÀ DI FORLÌ,order-driven,4.5,1000,,,
            XS0000000017,BULL,hi-cert,1250.25,1,INV CP,08:10,20:00
            """,
            """
            Strumenti quotati;;;;;;;

            ISIN;Name;Segment;Reference Price;Lot;Type;Start;End
            it0000220449; CITTÀ DI FORLÌ ;Order Driven;€ 4,50;1.000;;;
            ;;;;;;;
            XS0000000017;"BULL";Hi-Cert;1.250,25;1;inv cp;8.10;20:00:00
            """
        ),
        ["bands.csv"] = (
            "isin,band,from\nIT0000220449,2,2018-01-03\nIT0000220449,1,2021-04-01",
            "sep=;\nFrom;ISIN;Band;Note\n03/01/2018;IT0000220449;B;avviso\n01/04/2021;IT0000220449;1°"
        ),
        ["sessions.csv"] = (
            "comp_id,firm,role,tps,cancel_on_disconnect\n007,BANK,member,50,yes\nCOPY,BANK,drop-copy,,no",
            "Comp ID\tFirm\tRole\tTPS\tCancel on disconnect\n'007\tBANK\tMember\t50\tVERO\nCOPY\tBank\tDrop copy\t\tFALSO"
        ),
    };

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Init_writes_the_embedded_venue_and_never_overwrites()
    {
        await InitAsync();
        string limits = File.ReadAllText(_folder["risk-limits.csv"]);
        _folder.Write("risk-limits.csv", Regex.Replace(limits, @"#(?=\w)", ""));
        Assert.Equal(Loaded(null), Loaded(_folder.Path));
        Assert.Equal(0, (await ValidateAsync()).ExitCode);

        File.Delete(_folder["bands.csv"]);
        _folder.Write("sessions.csv", "mine");
        Assert.Equal(2, (await GatewayProcess.RunAsync("init", _folder.Path)).ExitCode);
        Assert.Equal(("mine", false), (File.ReadAllText(_folder["sessions.csv"]), File.Exists(_folder["bands.csv"])));
    }

    [Fact]
    public async Task Validate_lists_every_fault_at_once_with_its_place()
    {
        await InitAsync();
        _folder.Write("gateway.json", "{\n  \"prot\": 1,\n  \"market\": { \"rfeTimeoutMs\": 0 }\n}");
        _folder.Write("rules/hi-cert-ticks.csv", "from,above,up_to,tick\n2022-04-11,0,1,0.01\n2022-04-11,2,,0.05");
        _folder.Write("sessions.csv", "comp_id,firm,role,dialet\nA,BANK,member,\nA,BANK,member,");
        _folder.Write(
            "instruments.csv",
            """
            isin,name,segment,reference_price,type,start
            IT0000082584,WRONG DIGIT,order-driven,10,,
            IT0000220449,FIRST,order-driven,10,,
            IT0000220449,SECOND,order-driven,10,,
            US0378331005,NO BAND,aim,10,,
            XS0000000017,EARLY,hi-cert,10,BULL,07:00
            """
        );

        var (exitCode, output, _) = await ValidateAsync();
        Assert.Equal(1, exitCode);
        Assert.Equivalent(
            (string[])
                [
                    "gateway.json, line 2, column 3 (prot): there is no such setting; the nearest is port",
                    "gateway.json, line 3, column 15 (market.rfeTimeoutMs): '0' must be a whole number from 1 to 60000",
                    "rules/hi-cert-ticks.csv, line 3, column 2 (above): the table has a gap from 1 to 2",
                    "instruments.csv, line 2, column 1 (isin): IT0000082584 has a wrong check digit; it would be 3",
                    "instruments.csv, line 4, column 1 (isin): IT0000220449 is a duplicate of line 3",
                    "instruments.csv, line 5, column 1 (isin): US0378331005 has no liquidity band; add it to bands.csv, or give it a tick",
                    "instruments.csv, line 6, column 6 (start): the guide does not offer 07:00; it must be 08:10, 09:05, 14:30 or 15:30",
                    "sessions.csv, line 1, column 4 (dialet): there is no such column; the nearest is dialect",
                    "sessions.csv, line 3, column 1 (comp_id): A is a duplicate of line 2",
                ],
            output
                .Replace(_folder.Path + Path.DirectorySeparatorChar, "", StringComparison.Ordinal)
                .ReplaceLineEndings("\n")
                .TrimEnd()
                .Split('\n'),
            strict: true
        );
    }

    [Theory]
    [InlineData("utf-8", true, "\n")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16BE", true, "\r")]
    [InlineData("windows-1252", false, "\r\n")]
    public void Files_from_an_Italian_spreadsheet_load_as_the_clean_ones_do(
        string encodingName,
        bool hasMark,
        string newLine
    )
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(encodingName)
            ?? Encoding.GetEncoding(encodingName);
        foreach (var (name, (clean, italian)) in _files)
        {
            _folder.Write($"clean/{name}", clean);
            File.WriteAllBytes(
                _folder[name],
                [.. hasMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(italian.ReplaceLineEndings(newLine))]
            );
        }

        Assert.Equal(Loaded(_folder["clean"]), Loaded(_folder.Path));
    }

    [Theory]
    [InlineData("")]
    [InlineData("\uFEFF")]
    public void A_line_added_in_Windows_1252_to_a_UTF8_file_is_refused_and_garbles_no_name(string mark)
    {
        _folder.Write("sessions.csv", _files["sessions.csv"].Clean);
        File.WriteAllBytes(
            _folder["instruments.csv"],
            [
                .. Encoding.UTF8.GetBytes(
                    $"{mark}isin,name,segment,reference_price,tick\nIT0000220449,CITTÀ,aim,1,1\n"
                ),
                .. Encoding.Latin1.GetBytes("IT0000082583,FORLÌ,aim,1,1\n"),
            ]
        );
        Assert.Throws<InputException>(() => Load(_folder.Path)).Message.Says("save the file as UTF-8");
    }

    [Fact]
    public void A_Windows_1252_file_may_end_in_an_accented_letter()
    {
        _folder.Write("sessions.csv", _files["sessions.csv"].Clean);
        const string Text = "isin,segment,reference_price,tick,name\nIT0000082583,aim,1,1,FORLÌ";
        File.WriteAllBytes(_folder["instruments.csv"], Encoding.Latin1.GetBytes(Text));
        Assert.Equal("FORLÌ", Assert.Single(Load(_folder.Path).Listings).Name);
    }

    [Fact]
    public void A_setting_saved_in_Windows_1252_is_refused_and_not_garbled()
    {
        File.WriteAllBytes(_folder["gateway.json"], Encoding.Latin1.GetBytes("""{ "data": "città" }"""));
        var faults = new Faults();
        new SettingsReader(faults).Read(new Dictionary<string, string> { ["config"] = _folder.Path });
        Assert.Single(faults.All).Says("(data)", "save the file as UTF-8");
    }

    [Fact]
    public async Task Another_script_s_code_page_is_refused_and_not_garbled()
    {
        File.WriteAllBytes(
            _folder["instruments.csv"],
            CodePagesEncodingProvider
                .Instance.GetEncoding(1251)
                .GetBytes("isin,name,segment,reference_price,tick\nIT0000220449,Банка,aim,1,1")
        );
        var (exitCode, _, error) = await ValidateAsync();
        Assert.Equal(
            (
                2,
                $"Checking the configuration in {_folder.Path}.\n{_folder["instruments.csv"]}, line 2: the text is neither UTF-8 nor Windows-1252; save the file as UTF-8\n"
            ),
            (exitCode, error)
        );
    }

    [Theory]
    [InlineData(
        "bands.csv",
        "isin,band,from\nIT0000220449,1,01/04/2021",
        "line 2, column 3 (from): '01/04/2021' could be 2021-04-01 or 2021-01-04"
    )]
    [InlineData(
        "sessions.csv",
        "comp_id,firm,role,tps\nA,BANK,member,1.000",
        "line 2, column 4 (tps): '1.000' could be 1 or 1000"
    )]
    public async Task A_value_with_two_readings_is_named_and_never_guessed(string name, string text, string fault)
    {
        await InitAsync();
        _folder.Write(name, text);
        Assert.Contains($"{name}, {fault}", (await ValidateAsync()).Output, StringComparison.Ordinal);
    }

    private static Rulebook Load(string folder) =>
        Setup.Load(new Dictionary<string, string> { ["config"] = folder }).Venue.Rulebook;

    private static string Loaded(string folder) => JsonSerializer.Serialize(Load(folder));

    [Fact]
    public async Task An_option_that_a_command_has_no_use_for_is_warned_of_and_left_out_of_its_help()
    {
        var (exitCode, _, error) = await GatewayProcess.RunAsync("init", _folder.Path, "--port", "7000");
        Assert.Equal((0, "--port has no effect on init.\n"), (exitCode, error));

        string help = (await GatewayProcess.RunAsync("verify", "--help")).Output;
        Assert.Contains("--data", help);
        Assert.DoesNotContain("--nats", help);
    }

    private async Task InitAsync() => Assert.Equal(0, (await GatewayProcess.RunAsync("init", _folder.Path)).ExitCode);

    private Task<(int ExitCode, string Output, string Error)> ValidateAsync() =>
        GatewayProcess.RunAsync("validate", "--config", _folder.Path);
}
