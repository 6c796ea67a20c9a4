using System.Diagnostics;
using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.Logging;
using NATS.Client.Core;

namespace HiMtf.Journal.Replication;

/// <summary>
/// The connection to the NATS servers, which never gives up, and knows why it is refused. The client tells the cause
/// of a failed reconnection only to its logger, so this is that logger.
/// </summary>
internal sealed class NatsLink : ILoggerFactory, ILogger, IAsyncDisposable
{
    private readonly ClusterOptions _options;
    private volatile string? _refusal;
    private long _lostAt;

    public NatsLink(ClusterOptions options)
    {
        _options = options;
        bool needsTls = options.CaFile is not null || options.LoadCertificate is not null;
        Connection = new NatsConnection(
            new NatsOpts
            {
                Url = options.Urls,
                Name = $"himtf {options.Partition}",
                LoggerFactory = this,
                AuthOpts = new NatsAuthOpts
                {
                    AuthCredCallback = options.CredentialsFile is null ? null : ReadCredentials,
                },
                TlsOpts = needsTls ? new() { Mode = TlsMode.Require, ConfigureClientAuthentication = SetUpTls } : new(),
                IgnoreAuthErrorAbort = true,
                RequestTimeout = JetStream.Timeout,
                CommandTimeout = JetStream.Timeout,
                ConnectTimeout = JetStream.Timeout,
                PingInterval = JetStream.Timeout,
                ReconnectWaitMin = JetStream.RetryDelay,
                ReconnectWaitMax = JetStream.Timeout,
            }
        );
        Connection.ConnectionOpened += (_, _) =>
        {
            _refusal = null;
            Volatile.Write(ref _lostAt, 0);
            return default;
        };
        Connection.ConnectionDisconnected += (_, _) =>
        {
            Volatile.Write(ref _lostAt, Stopwatch.GetTimestamp());
            return default;
        };
    }

    public NatsConnection Connection { get; }

    /// <summary>Why no server can be used, if that lies in credentials or certificates; or else null.</summary>
    public string? Refusal => Connection.ConnectionState == NatsConnectionState.Open ? null : _refusal;

    /// <summary>Whether the connection has been down for longer than it takes to move to another server.</summary>
    public bool IsLost
    {
        get
        {
            long lostAt = Volatile.Read(ref _lostAt);
            return lostAt != 0 && Stopwatch.GetElapsedTime(lostAt) > JetStream.Timeout;
        }
    }

    public async Task ConnectAsync()
    {
        try
        {
            await Connection.ConnectAsync();
        }
        catch (NatsException e)
        {
            Note(e);
            throw;
        }
    }

    public ValueTask DisposeAsync() => Connection.DisposeAsync();

    ILogger ILoggerFactory.CreateLogger(string categoryName) => this;

    void ILoggerFactory.AddProvider(ILoggerProvider provider) => throw new NotSupportedException();

    void IDisposable.Dispose() { }

    IDisposable ILogger.BeginScope<TState>(TState state) => this;

    bool ILogger.IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning;

    void ILogger.Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> format
    )
    {
        if (exception is not null)
            Note(exception);
    }

    private ValueTask<NatsAuthCred> ReadCredentials(Uri server, CancellationToken stop) =>
        new(NatsAuthCred.FromCredsFile(_options.CredentialsFile!));

    private ValueTask SetUpTls(SslClientAuthenticationOptions tls)
    {
        tls.ClientCertificateContext = _options.LoadCertificate?.Invoke();
        if (_options.CaFile is not null)
        {
            tls.CertificateChainPolicy = new X509ChainPolicy
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                RevocationMode = X509RevocationMode.NoCheck,
            };
            tls.CertificateChainPolicy.CustomTrustStore.ImportFromPemFile(_options.CaFile);
        }

        return default;
    }

    // A server that is merely down leaves the last refusal standing, as the others still refuse.
    private void Note(Exception failure) => _refusal = Describe(failure) ?? _refusal;

    // The innermost cause that is known is the most exact.
    private string? Describe(Exception? cause) =>
        cause is null ? null : Describe(cause.InnerException) ?? DescribeOne(cause);

    private string? DescribeOne(Exception cause) =>
        cause switch
        {
            NatsServerException { IsAuthError: true } error when _options.CredentialsFile is null =>
                $"the NATS servers want credentials; set natsCredentials ({error.Error})",
            NatsServerException { IsAuthError: true } error =>
                $"the NATS servers refuse the credentials in {_options.CredentialsFile} ({error.Error})",
            NatsServerException error => $"the NATS servers refuse the connection ({error.Error})",
            AuthenticationException when Says(cause, "remote certificate") =>
                $"the NATS server's certificate is not trusted; check natsCa and the address ({cause.Message})",
            _ when IsCertificateAlert(cause) && _options.LoadCertificate is null =>
                $"the NATS servers want a client certificate; set natsCertificate ({cause.Message})",
            _ when IsCertificateAlert(cause) =>
                $"the NATS servers refuse the client certificate in natsCertificate ({cause.Message})",
            _ when IsUnusableFile(cause) =>
                $"a file of NATS credentials or certificates cannot be used ({cause.Message})",
            AuthenticationException => $"TLS with the NATS servers failed ({cause.GetBaseException().Message})",
            NatsException when Says(cause, "not support TLS") => $"the NATS servers do not offer TLS ({cause.Message})",
            _ => null,
        };

    // OpenSSL gives the server's TLS alert only as text.
    private static bool IsCertificateAlert(Exception cause) =>
        Says(cause, "alert") && (Says(cause, "certificate") || Says(cause, "unknown ca"));

    // The failures of TLS itself derive from CryptographicException.
    private static bool IsUnusableFile(Exception cause) =>
        cause is FileNotFoundException or DirectoryNotFoundException or UnauthorizedAccessException
        || cause.GetType() == typeof(CryptographicException);

    private static bool Says(Exception cause, string words) =>
        cause.Message.Contains(words, StringComparison.OrdinalIgnoreCase);
}
