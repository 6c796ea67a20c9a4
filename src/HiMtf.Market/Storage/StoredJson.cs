using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace HiMtf.Market.Storage;

/// <summary>How rulebooks and operators' commands are stored: as JSON, compressed with Brotli.</summary>
internal static class StoredJson
{
    private static readonly JsonSerializerOptions _options = new()
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Converters = { new JsonStringEnumConverter() },
        TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { StoredKindsAttribute.Describe } },
    };

    public static byte[] Pack<T>(T value)
    {
        using var packed = new MemoryStream();
        using (var brotli = new BrotliStream(packed, CompressionLevel.Fastest))
            JsonSerializer.Serialize(brotli, value, _options);
        return packed.ToArray();
    }

    public static T Unpack<T>(ReadOnlySpan<byte> packed)
    {
        using var brotli = new BrotliStream(new MemoryStream(packed.ToArray()), CompressionMode.Decompress);
        return JsonSerializer.Deserialize<T>(brotli, _options)
            ?? throw new InvalidDataException($"A stored {typeof(T).Name} is empty.");
    }

    /// <summary>Without the compression, which gains nothing on a short value.</summary>
    public static byte[] ToUtf8<T>(T value) => JsonSerializer.SerializeToUtf8Bytes(value, _options);

    public static T FromUtf8<T>(ReadOnlySpan<byte> json) =>
        JsonSerializer.Deserialize<T>(json, _options)
        ?? throw new InvalidDataException($"A stored {typeof(T).Name} is empty.");

    public static bool AreEqual<T>(T left, T right) => ToUtf8(left).AsSpan().SequenceEqual(ToUtf8(right));
}
