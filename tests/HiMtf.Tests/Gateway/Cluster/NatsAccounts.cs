using System.Buffers.Text;
using System.Text;
using System.Text.Json;
using NATS.NKeys;

namespace HiMtf.Tests;

/// <summary>A made-up NATS operator with one account, which issues credentials that expire.</summary>
internal sealed class NatsAccounts : IDisposable
{
    private readonly KeyPair _operator = KeyPair.CreatePair(PrefixByte.Operator);
    private readonly KeyPair _system = KeyPair.CreatePair(PrefixByte.Account);
    private readonly KeyPair _venue = KeyPair.CreatePair(PrefixByte.Account);

    /// <summary>The lines that make a server accept only this account's users.</summary>
    public string ServerSettings =>
        $$"""
            operator: "{{Token(_operator, _operator, new { type = "operator", version = 2 })}}"
            system_account: "{{_system.GetPublicKey()}}"
            resolver: MEMORY
            resolver_preload {
              {{_system.GetPublicKey()}}: "{{Token(_operator, _system, Account(storageBytes: 0))}}"
              {{_venue.GetPublicKey()}}: "{{Token(_operator, _venue, Account(storageBytes: -1))}}"
            }
            """;

    /// <summary>The text of a .creds file.</summary>
    public string IssueCredentials(DateTimeOffset expiry)
    {
        using var user = KeyPair.CreatePair(PrefixByte.User);
        var rights = new
        {
            type = "user",
            version = 2,
            subs = -1,
            data = -1,
            payload = -1,
        };
        return $"""
            -----BEGIN NATS USER JWT-----
            {Token(_venue, user, rights, expiry.ToUnixTimeSeconds())}
            ------END NATS USER JWT------

            -----BEGIN USER NKEY SEED-----
            {user.GetSeed()}
            ------END USER NKEY SEED------

            """;
    }

    public void Dispose()
    {
        _operator.Dispose();
        _system.Dispose();
        _venue.Dispose();
    }

    // A limit of -1 is no limit.
    private static object Account(int storageBytes) =>
        new
        {
            type = "account",
            version = 2,
            limits = new
            {
                subs = -1,
                data = -1,
                payload = -1,
                imports = -1,
                exports = -1,
                wildcards = true,
                conn = -1,
                mem_storage = storageBytes,
                disk_storage = storageBytes,
                streams = storageBytes,
                consumer = storageBytes,
            },
        };

    private static string Token(KeyPair issuer, KeyPair subject, object nats, long expiry = 0)
    {
        var claims = new
        {
            iat = DateTimeOffset.UtcNow.ToUnixTimeSeconds(),
            exp = expiry,
            iss = issuer.GetPublicKey(),
            sub = subject.GetPublicKey(),
            nats,
        };
        string signed = $"{Encode(new { typ = "JWT", alg = "ed25519-nkey" })}.{Encode(claims)}";
        byte[] signature = new byte[64];
        issuer.Sign(Encoding.ASCII.GetBytes(signed), signature);
        return $"{signed}.{Base64Url.EncodeToString(signature)}";
    }

    private static string Encode(object part) => Base64Url.EncodeToString(JsonSerializer.SerializeToUtf8Bytes(part));
}
