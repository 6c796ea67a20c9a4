using System.ComponentModel.DataAnnotations;
using System.Globalization;
using System.Net;
using System.Reflection;
using System.Text;
using System.Text.Json;
using HiMtf.Gateway.Csv;
using HiMtf.Gateway.Input;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Configuration;

/// <summary>Reads the settings: gateway.json, then HIMTF_ variables, then options, each overriding the one before.</summary>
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

    public static DateTime? ReadMoment(string? text) =>
        DateTime.TryParseExact(text, _momentFormats, CultureInfo.InvariantCulture, DateTimeStyles.None, out var moment)
        && moment.Year is >= 2000 and < 2200
            ? moment
            : null;

    /// <param name="options">The options given on the command line, by name.</param>
    public Settings Read(IReadOnlyDictionary<string, string?> options)
    {
        var variables = new ConfigurationBuilder().AddEnvironmentVariables(VariablePrefix).Build();
        var folder = new ConfigFolder(options.GetValueOrDefault("config") ?? variables["config"]);
        ReadFile(folder.PathOf(ConfigFolder.SettingsFile), folder.Read(ConfigFolder.SettingsFile));

        // Some variables are not settings, the admin token for one.
        foreach (var (key, value) in variables.AsEnumerable())
            Set(key, value, VariablePrefix + key.Replace(":", "__", StringComparison.Ordinal), mustExist: false);
        foreach (var (key, value) in options)
            Set(key, value, $"--{key}", mustExist: true);
        return _settings;
    }

    private static string NameOf(PropertyInfo property) => JsonNamingPolicy.CamelCase.ConvertName(property.Name);

    private static string PlaceOf(string file, string json, string key)
    {
        int at = Math.Max(0, json.IndexOf($"\"{key.Split(':')[^1]}\"", StringComparison.OrdinalIgnoreCase));
        return $"{file}, line {json.AsSpan(0, at).Count('\n') + 1}, column {at - json.AsSpan(0, at).LastIndexOf('\n')} ({key.Replace(':', '.')})";
    }

    private static (object? Value, string Expected) Parse(string text, Type type) =>
        type switch
        {
            { IsEnum: true } when Enum.GetValues(type).Cast<Enum>().ToDictionary(Words.Of) is var choices => (
                Names.Find(text, choices.Keys) is { } name ? choices[name] : null,
                Names.OneOf(choices.Keys)
            ),
            _ when type == typeof(int) => (
                int.TryParse(text, CultureInfo.InvariantCulture, out int number) ? number : null,
                "a whole number"
            ),
            _ when type == typeof(long) => (
                long.TryParse(text, CultureInfo.InvariantCulture, out long number) ? number : null,
                "a whole number"
            ),
            _ when type == typeof(decimal) => (
                decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number)
                    ? number
                    : null,
                "a number"
            ),
            _ when type == typeof(bool) => (bool.TryParse(text, out bool flag) ? flag : null, "true or false"),
            _ when type == typeof(IPAddress) => (
                text == "localhost" ? IPAddress.Loopback
                : IPAddress.TryParse(text, out var address) ? address
                : null,
                "an IP address"
            ),
            _ when type == typeof(DateTime) => (ReadMoment(text), "a Rome time such as 2026-10-14T10:00:00"),
            _ when type == typeof(TimeOnly) => (DateStyle.ReadTime(text), "a time such as 23:30"),
            _ => (text, "text"),
        };

    private void ReadFile(string file, string json)
    {
        try
        {
            foreach (
                var (key, value) in new ConfigurationBuilder()
                    .AddJsonStream(new MemoryStream(Encoding.UTF8.GetBytes(json)))
                    .Build()
                    .AsEnumerable()
                    .Reverse()
            )
                Set(key, value, PlaceOf(file, json, key), mustExist: true);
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

    private void Set(string key, string? text, string place, bool mustExist)
    {
        if (string.IsNullOrWhiteSpace(text))
            return;

        string[] path = key.Split(':');
        object owner = path is [var section, _] && Names.KeyOf(section) == "MARKET" ? _settings.Market : _settings;
        var properties = owner
            .GetType()
            .GetProperties()
            .Where(property => property.PropertyType != typeof(Assumptions))
            .ToDictionary(NameOf);
        if (Names.Find(owner is Settings ? key : path[1], properties.Keys) is not { } name)
        {
            if (mustExist)
                faults.Add(
                    place,
                    $"there is no such setting; the nearest is {Names.Nearest(path[^1], properties.Keys)}"
                );
            return;
        }

        var property = properties[name];
        var (value, expected) = Parse(
            text.Trim(),
            Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType
        );
        var rule = property.GetCustomAttribute<ValidationAttribute>();
        if (value is not null && rule?.IsValid(value) != false)
            property.SetValue(owner, value);
        else
            faults.Add(
                place,
                $"'{text}' must be {(rule is RangeAttribute range ? FormattableString.Invariant($"{expected} from {range.Minimum} to {range.Maximum}") : rule?.ErrorMessage ?? expected)}"
            );
    }
}
