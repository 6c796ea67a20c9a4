using System.Reflection;
using System.Security.Cryptography;
using System.Text;
using HiMtf.Gateway.Input;

namespace HiMtf.Gateway.Configuration;

/// <summary>The configuration's files: those of a folder, or the embedded defaults.</summary>
internal sealed class ConfigFolder(string? path)
{
    public const string SettingsFile = "gateway.json";
    public const string InstrumentsFile = "instruments.csv";
    public const string BandsFile = "bands.csv";
    public const string SessionsFile = "sessions.csv";
    public const string RiskLimitsFile = "risk-limits.csv";

    private const string RulesFolder = "rules";
    private const int MaxEntries = 10_000;

    private const string Prefix = "config/";

    private static readonly Assembly _assembly = typeof(ConfigFolder).Assembly;

    /// <summary>The embedded files by relative path. Windows builds name them with backslashes.</summary>
    public static IReadOnlyDictionary<string, Func<string>> Defaults { get; } =
        _assembly
            .GetManifestResourceNames()
            .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
            .ToDictionary(name => name[Prefix.Length..].Replace('\\', '/'), ReaderOf);

    public static IEnumerable<string> RuleFiles =>
        Defaults.Keys.Where(name => name.StartsWith($"{RulesFolder}/", StringComparison.Ordinal));

    /// <summary>The folder's full path; or empty for the embedded sample.</summary>
    public string FullPath => path is null ? "" : Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));

    public string Description =>
        path is null ? "the embedded sample configuration" : $"the configuration in {FullPath}";

    public string PathOf(string name) => path is null ? name : Path.Combine(path, name);

    public string ReadSettings() =>
        path is not null && Has(SettingsFile) ? SavedFile.ReadText(PathOf(SettingsFile)) : Defaults[SettingsFile]();

    /// <summary>
    /// Reads a table, from its CSV file or else from a workbook of the same name. A folder needs only its instruments
    /// and sessions. For the rest the defaults serve, but for the sample bands and risk limits.
    /// </summary>
    public Sheet Open(string name, Columns columns, Faults faults)
    {
        if (path is null)
            return FromText(Defaults[name]());

        string workbook = WorkbookFor(name);
        if (Has(name) && Has(workbook))
            faults.Warn(PathOf(workbook), $"this is not read while {name} is there; delete one of them");
        if (Has(name) || Has(workbook))
            return Sheet.Open(PathOf(Has(name) ? name : workbook), columns, faults);

        return name switch
        {
            InstrumentsFile or SessionsFile => throw new InputException($"{PathOf(name)}: there is no such file")
            {
                Warnings = faults.Warnings,
            },
            BandsFile => FromText("isin,band,from"),
            RiskLimitsFile => FromText("firm"),
            _ => FromText(Defaults[name]()),
        };

        Sheet FromText(string text) =>
            new(
                PathOf(name),
                CsvText.Read(name, new MemoryStream(Encoding.UTF8.GetBytes(text)), columns),
                columns,
                faults
            );
    }

    /// <summary>Differs if any file of these tables has come, gone or changed. Null if one cannot be read.</summary>
    public string? FingerprintOf(IEnumerable<string> tables)
    {
        if (path is null)
            return null;
        try
        {
            var names = tables.SelectMany(name => (string[])[name, WorkbookFor(name)]).Where(Has);
            return string.Join('\n', names.Select(name => $"{PathOf(name)} {SavedFile.Read(PathOf(name), HashOf)}"));
        }
        catch (InputException)
        {
            return null;
        }

        static string HashOf(string file)
        {
            using var content = File.OpenRead(file);
            return Convert.ToHexString(SHA256.HashData(content));
        }
    }

    /// <summary>Names each file that looks like configuration, and is not read.</summary>
    public void WarnOfUnreadFiles(Faults faults)
    {
        if (path is null)
            return;

        string[] known = [.. Defaults.Keys, RulesFolder];
        var read = known.Concat(known.Where(IsTable).Select(WorkbookFor)).ToList();
        foreach (string name in ListEntries().Where(name => !read.Contains(name)))
        {
            // Where case does not matter to the file system, the file is read under either name.
            bool isReadInAnotherCase = read.Exists(other =>
                other.Equals(name, StringComparison.OrdinalIgnoreCase) && Has(other) && !ListEntries().Contains(other)
            );
            string nearest = known.MinBy(other => Names.Distance(StemOf(name), StemOf(other)))!;
            bool isSecret = Path.GetExtension(name) is ".pem" or ".crt" or ".key" or ".pfx" or ".p12" or ".creds";
            bool looksLikeConfiguration =
                IsTable(name) || (!isSecret && Names.IsSlipFor(StemOf(name), StemOf(nearest)));
            string advice = Names.IsNear(StemOf(name), StemOf(nearest)) ? $"; the nearest name is {nearest}" : "";
            if (looksLikeConfiguration && !isReadInAnotherCase)
                faults.Warn(PathOf(name), $"this is not read{advice}");
        }
    }

    /// <returns>A warning, if the sample is in use although the current folder holds a configuration.</returns>
    public string? FindUnusedFolder()
    {
        string[] names = [InstrumentsFile, SessionsFile, WorkbookFor(InstrumentsFile), WorkbookFor(SessionsFile)];
        if (path is not null || Array.Find(names, File.Exists) is not { } name)
            return null;

        return $"the {name} in this folder is not read, and the embedded sample is; to use this folder, add --config .";
    }

    private static string WorkbookFor(string name) => Path.ChangeExtension(name, ".xlsx");

    private static bool IsTable(string name) =>
        Path.GetExtension(name).ToUpperInvariant() is ".CSV" or ".XLSX" or ".XLS" or ".ODS";

    private static string StemOf(string name) => Path.GetFileName(name).Split('.')[0];

    private bool Has(string name)
    {
        if (!Directory.Exists(path))
            throw new InputException($"{path}: there is no such folder; 'himtf init {path}' makes one");
        return Path.Exists(PathOf(name));
    }

    // Editors and spreadsheets keep files of their own beside the one that is open.
    private IEnumerable<string> ListEntries()
    {
        string rules = PathOf(RulesFolder);
        var inRules = Directory.Exists(rules) ? Directory.EnumerateFiles(rules) : [];
        return Directory
            .EnumerateFileSystemEntries(path!)
            .Concat(inRules)
            .Take(MaxEntries)
            .Where(entry => Path.GetFileName(entry) is not (['.' or '~', ..] or [.., '~']))
            .Select(entry => Path.GetRelativePath(path!, entry).Replace('\\', '/'))
            .Order(StringComparer.Ordinal);
    }

    private static Func<string> ReaderOf(string resource) =>
        () => new StreamReader(_assembly.GetManifestResourceStream(resource)!).ReadToEnd();
}
