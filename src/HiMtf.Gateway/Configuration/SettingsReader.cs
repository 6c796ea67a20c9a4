using System.ComponentModel.DataAnnotations;
using System.Globalization;
using System.Net;
using System.Reflection;
using System.Text;
using System.Text.Json;
using HiMtf.Gateway.Input;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Configuration;

/// <summary>
/// Reads the settings: gateway.json, then HIMTF_ variables, then options, each overriding the one before.
/// </summary>
internal sealed class SettingsReader(Faults faults)
{
    public const string VariablePrefix = "HIMTF_";

    private static readonly string[] _momentFormats =
    [
        "yyyy-MM-dd'T'HH:mm:ss.FFFFFF",
        "yyyy-MM-dd'T'HH:mm",
        "yyyy-MM-dd HH:mm:ss.FFFFFF",
        "yyyy-MM-dd HH:mm",
    ];

    private readonly Settings _settings = new();

    private enum Source
    {
        File,
        Variable,
        Option,
    }

    /// <summary>The text of gateway.json.</summary>
    public string Json { get; private set; } = "{}";

    /// <summary>By name: the text that gateway.json has for a setting.</summary>
    public Dictionary<string, string> InFile { get; } = [];

    /// <summary>By name: the variable or option that has the last word on a setting.</summary>
    public Dictionary<string, string> Overrides { get; } = [];

    public static DateTime? ReadMoment(string? text)
    {
        var culture = CultureInfo.InvariantCulture;
        if (!DateTime.TryParseExact(text, _momentFormats, culture, DateTimeStyles.None, out var moment))
            return null;
        return moment.Year is >= 2000 and < 2200 ? moment : null;
    }

    /// <param name="options">The options given on the command line, by name.</param>
    /// <param name="json">Stands in for gateway.json.</param>
    public Settings Read(IReadOnlyDictionary<string, string?> options, string? json = null)
    {
        var variables = new ConfigurationBuilder().AddEnvironmentVariables(VariablePrefix).Build();
        var folder = new ConfigFolder(options.GetValueOrDefault("config") ?? variables["config"]);
        Json = json ?? folder.ReadSettings();
        ReadFile(folder.PathOf(ConfigFolder.SettingsFile), Json);

        foreach (var (key, value) in variables.AsEnumerable().Where(variable => !IsSecret(variable.Key)))
            Set(key, value, VariablePrefix + key.Replace(":", "__", StringComparison.Ordinal), Source.Variable);
        foreach (var (key, value) in options)
            Set(key, value, $"--{key}", Source.Option);
        return _settings;
    }

    private static bool IsSecret(string variable) => variable is "ADMIN_TOKEN" or "PASSWORD" or "TLS_PASSWORD";

    private static string NameOf(PropertyInfo property) => JsonNamingPolicy.CamelCase.ConvertName(property.Name);

    private static string PlaceOf(string file, string json, string key)
    {
        string name = key.Split(':')[^1];
        int at = Math.Max(0, json.IndexOf($"\"{name}\"", StringComparison.OrdinalIgnoreCase));
        var before = json.AsSpan(0, at);
        int line = before.Count('\n') + 1;
        int column = at - before.LastIndexOf('\n');
        return $"{file}, line {line}, column {column} ({key.Replace(':', '.')})";
    }

    /// <returns>The value, or null if the text is not one; and what a user is told to write.</returns>
    private static (object? Value, string Expected) Parse(string text, Type type)
    {
        var culture = CultureInfo.InvariantCulture;
        if (type.IsEnum)
            return ParseChoice(text, type);
        if (type == typeof(int))
            return (int.TryParse(text, culture, out int number) ? number : null, "a whole number");
        if (type == typeof(long))
            return (long.TryParse(text, culture, out long number) ? number : null, "a whole number");
        if (type == typeof(decimal))
            return (decimal.TryParse(text, NumberStyles.Float, culture, out var number) ? number : null, "a number");
        if (type == typeof(bool))
            return (bool.TryParse(text, out bool flag) ? flag : null, "true or false");
        if (type == typeof(IPAddress))
            return (ParseAddress(text), "an IP address");
        if (type == typeof(DateTime))
            return (ReadMoment(text), "a Rome time such as 2026-10-14T10:00:00");
        if (type == typeof(TimeOnly))
            return (DateStyle.ReadTime(text), "a time such as 23:30");
        return (text, "text");
    }

    private static (object? Value, string Expected) ParseChoice(string text, Type type)
    {
        var choices = Enum.GetValues(type).Cast<Enum>().ToDictionary(Words.Of);
        string? name = Names.Find(text, choices.Keys);
        return (name is null ? null : choices[name], Names.OneOf(choices.Keys));
    }

    private static IPAddress? ParseAddress(string text)
    {
        if (text == "localhost")
            return IPAddress.Loopback;
        return IPAddress.TryParse(text, out var address) ? address : null;
    }

    private static string Describe(string expected, ValidationAttribute? rule)
    {
        if (rule is RangeAttribute range)
            return FormattableString.Invariant($"{expected} from {range.Minimum} to {range.Maximum}");
        return rule?.ErrorMessage ?? expected;
    }

    public static Dictionary<string, PropertyInfo> SettingsOf(object owner) =>
        owner
            .GetType()
            .GetProperties()
            .Where(property => property.PropertyType != typeof(MarketSettings))
            .ToDictionary(NameOf);

    private void ReadFile(string file, string json)
    {
        try
        {
            var stream = new MemoryStream(Encoding.UTF8.GetBytes(json));
            var values = new ConfigurationBuilder().AddJsonStream(stream).Build();
            foreach (var (key, value) in values.AsEnumerable().Reverse())
                Set(key, value, PlaceOf(file, json, key), Source.File);
        }
        catch (JsonException e)
        {
            faults.Add(
                $"{file}, line {e.LineNumber + 1}, column {e.BytePositionInLine + 1}",
                $"this is not valid JSON: {e.Message.Split(" LineNumber")[0]}"
            );
        }
        catch (FormatException e)
        {
            faults.Add($"{file}, line 1, column 1", e.Message);
        }
    }

    private void Set(string key, string? text, string place, Source source)
    {
        if (string.IsNullOrWhiteSpace(text))
            return;

        string[] path = key.Split(':');
        bool isOfMarket = path.Length == 2 && Names.KeyOf(path[0]) == "MARKET";
        object owner = isOfMarket ? _settings.Market : _settings;
        var properties = SettingsOf(owner);
        if (Names.Find(isOfMarket ? path[1] : key, properties.Keys) is not { } name)
        {
            NoteUnknown(path[^1], place, source);
            return;
        }

        Assign(owner, properties[name], text, place);
        if (source == Source.File)
            InFile[name] = text;
        else
            Overrides[name] = place;
    }

    // Other programs may own a variable with this prefix, so an unknown one does not stop a start.
    private void NoteUnknown(string name, string place, Source source)
    {
        var ofMarket = SettingsOf(_settings.Market).Keys.ToList();
        string nearest = Names.Nearest(
            name,
            [.. SettingsOf(_settings).Keys, .. ofMarket, "adminToken", "password", "tlsPassword"]
        );
        if (source == Source.Variable)
        {
            string prefix = ofMarket.Contains(nearest) ? $"{VariablePrefix}MARKET__" : VariablePrefix;
            string variable = prefix + JsonNamingPolicy.SnakeCaseUpper.ConvertName(nearest);
            string advice = Names.IsNear(name, nearest) ? $"; the nearest is {variable}" : "";
            faults.Warn(place, $"there is no such setting, so this is ignored{advice}");
            return;
        }

        nearest = Names.Nearest(name, [.. SettingsOf(_settings).Keys, .. ofMarket]);
        string section = ofMarket.Contains(nearest) ? ", in market" : "";
        string hint = Names.IsNear(name, nearest) ? $"; the nearest is {nearest}{section}" : "";
        faults.Add(place, $"there is no such setting{hint}");
    }

    private void Assign(object owner, PropertyInfo property, string text, string place)
    {
        var type = Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType;
        var (value, expected) = Parse(text.Trim(), type);
        var rule = property.GetCustomAttribute<ValidationAttribute>();
        bool isValid = value is not null && (rule is null || rule.IsValid(value));
        if (text.Contains('\uFFFD', StringComparison.Ordinal))
            faults.Add(place, $"'{text}' has a letter that is not in UTF-8; save the file as UTF-8");
        else if (isValid)
            property.SetValue(owner, value);
        else
            faults.Add(place, $"'{text}' must be {Describe(expected, rule)}");
    }
}
